package simulation

import (
	"time"

	"github.com/ata/ata/internal/testutil/virtual"
)

const (
	movesInAStory = 14
	maxJitter     = 400 * time.Millisecond
)

// play is a seed's story: moves drawn at random, some of which are checks.
func (w *world) play() {
	w.open()
	if w.chance(0.3) {
		w.checkOutsideTheWindow()
	}
	for range movesInAStory {
		pick(w,
			w.press, w.press, w.moveHandset, w.moveHandset, w.moveHandset, w.flash, w.dialOut, w.movePlug,
			w.ordinaryCall, w.centreClears, w.centreChangesMood, w.changeWeather, w.reload, w.crash, w.restartDesk,
			w.checkCallback, w.checkCallback, w.checkCallback,
		)()
		w.Run(w.upTo(pick(w, time.Millisecond, 100*time.Millisecond, time.Second, 3*time.Second)))
		if since := w.promises.reportSince; !since.IsZero() && time.Since(since) > 2*time.Minute {
			w.checkReport() // before the adapter may give up, which it does aloud
		}
	}
	w.checkReport()
	if w.chance(0.2) {
		w.checkOutsideTheWindow()
	}
	w.checkLeaks()
}

func (w *world) open() {
	w.red, w.hall = &analogPhone{world: w, name: "red"}, &analogPhone{world: w, name: "hall", callerID: w.chance(0.5)}
	w.centre = &centre{Peer: virtual.NewPeer(w.Loop, w.network), world: w}
	w.desk = &deskPhone{Peer: virtual.NewPeer(w.Loop, w.network), world: w}
	w.OnTick(w.red.tick, w.hall.tick, w.desk.Tick, w.centre.Tick)
	w.chooseSettings()
	w.boot()
	w.centre.powerOn()
	w.desk.powerOn()
	w.red.plugIn()
	w.hall.plugIn()
	w.Run(3 * time.Second)
	w.promises.goroutines = goroutines()
	w.changeWeather()
}

func (w *world) close() {
	w.powerOff()
	w.desk.PowerOff()
	w.centre.PowerOff()
	time.Sleep(time.Minute) // for the last timers of SIP transactions
}

func (w *world) press() {
	w.note("the report button is pressed")
	repeated := w.reporting()
	w.must(w.box.Reporter().Press("lobby"))
	if p := &w.promises; !repeated {
		p.reportSince, p.emergencyAt, p.openUntil = time.Now(), time.Now(), time.Now().Add(window)
	}
	w.Run(storeTime)
}

func (w *world) reporting() bool {
	status := w.box.Reporter().Status()
	return len(status) > 0 && status[0].Episodes[0].Active
}

func (w *world) moveHandset() {
	if p := pick(w, w.phones()...); p.offHook() {
		w.note("%v hangs up", p)
		p.hangUp()
	} else {
		w.note("%v is lifted", p)
		p.lift()
	}
}

func (w *world) flash() {
	p := pick(w, w.red, w.hall)
	w.note("%v flashes, or is lifted", p)
	p.hangUp()
	w.Run(600 * time.Millisecond)
	p.lift()
}

func (w *world) dialOut() {
	p, number := pick[telephone](w, w.hall, w.desk), pick(w, emergencyNumber, emergencyNumber, ordinaryNumber)
	w.note("%v dials %s", p, number)
	w.promises.emergencyAt = time.Now()
	p.dial(number)
}

func (w *world) movePlug() {
	if p := pick(w, w.red, w.hall); p.wire != nil {
		w.note("%v is unplugged", p)
		p.unplug()
	} else {
		w.note("%v is plugged in", p)
		p.plugIn()
	}
}

func (w *world) ordinaryCall() {
	w.note("%s calls", ordinaryNumber)
	w.centre.callFrom(ordinaryNumber)
}

func (w *world) centreClears() {
	w.note("the network clears its calls")
	w.centre.HangUp()
}

func (w *world) centreChangesMood() { w.centre.busy = !w.centre.busy }

func (w *world) changeWeather() {
	next := virtual.Weather{Loss: pick(w, 0, 0.1, 0.3), Duplication: pick(w, 0, 0.2), Jitter: pick(w, time.Millisecond, 40*time.Millisecond, maxJitter)}
	w.note("the network loses %v, repeats %v and delays up to %v", next.Loss, next.Duplication, next.Jitter)
	w.network.SetWeather(next)
}

func (w *world) reload() {
	w.tally["reloads"]++
	w.chooseSettings()
	w.must(w.box.Apply(w.box.config))
}

func (w *world) crash() {
	w.note("the adapter crashes")
	w.tally["crashes"]++
	plugged := map[*analogPhone]bool{w.red: w.red.wire != nil, w.hall: w.hall.wire != nil}
	w.powerOff()
	w.Run(maxJitter + time.Millisecond) // its last datagrams arrive
	w.desk.hangUp()                     // its user finds that the call is dead
	w.Run(w.upTo(2 * time.Second))
	w.note("the adapter starts")
	w.boot()
	if p := &w.promises; !p.emergencyAt.IsZero() {
		p.emergencyAt = time.Now() // it may resume a report
	}
	for _, p := range []*analogPhone{w.red, w.hall} {
		if plugged[p] {
			p.plugIn()
		}
	}
}

func (w *world) restartDesk() {
	w.note("desk loses power, forgets its calls and starts again")
	w.desk.PowerOff()
	w.desk.powerOn()
}

package simulation

import (
	"errors"
	"fmt"
	"time"

	"github.com/ata/ata/internal/paging"
	"github.com/ata/ata/internal/testutil/virtual"
	"github.com/ata/ata/policy"
)

const maxJitter = 400 * time.Millisecond

var farEnds = []string{fireBrigade, police, relative, neighbour, shop, tester}

// The people.

func (w *world) press() { w.fire(w.lobby.triggers[0]) }
func (w *world) sense() { w.fire(pick(w, w.lobby.triggers[1:]...)) }

func (w *world) moveHandset() {
	p := pick(w, w.lobby.phones...)
	if w.chance(0.2) {
		p = pick(w, w.phones()...)
	}
	if p.offHook() {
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
	p.moveHook(false)
	w.Run(600 * time.Millisecond)
	p.lift()
}

func (w *world) dialOut() {
	p, number := pick[telephone](w, w.hall, w.desk), pick(w, fireBrigade, shop, shop)
	if w.chance(0.3) {
		w.centre.moods[number] = away
	}
	w.note("%v dials %s", p, number)
	p.dial(number)
}

func (w *world) deskHolds()    { w.holdCallTo(shop) }
func (w *world) holdDialTone() { w.holdCallTo("*10") }

func (w *world) holdCallTo(number string) {
	if w.desk.onHook() && w.chance(0.7) {
		w.note("desk dials %s", number)
		w.desk.dial(number)
		w.RunUntil(2*time.Second, w.desk.settled)
	}
	w.desk.toggleHold()
}

func (w *world) page() {
	request := paging.Request{To: []string{"all", "red"}, Message: "notice.wav"}
	if w.chance(0.6) {
		request = paging.Request{To: []string{"all"}, From: "hall", TalkBack: w.chance(0.5)}
	}
	_, err := w.box.Pager().Start(request)
	w.note("a page is asked for: %+v (%v)", request, err)
	w.paging = true
	if err == nil && request.From != "" && w.RunUntil(time.Second, w.hall.ringing) {
		w.note("hall is lifted")
		w.hall.lift()
	}
}

func (w *world) warn() {
	w.note("an earthquake warning comes")
	_, err := w.box.Announcer().Accept(fmt.Appendf(nil, `{"code":556,"issue":{"eventId":"%d","serial":"1","time":%q},"areas":[{"name":"東京都23区","scaleFrom":45,"scaleTo":45}]}`,
		w.dice.Uint32(), time.Now().Format(time.RFC3339)), false)
	w.must(err)
}

func (w *world) rehearse() {
	w.note("the lobby rehearses")
	l, _ := w.box.Exchange().Line(w.lobby.name)
	if err := l.Rehearse(tester); !errors.Is(err, policy.ErrBusy) {
		w.must(err)
		w.lobby.window.mayStayOpen(rehearsalWindow + 2*time.Minute) // counted from the end of its call
		w.tally[rehearsals]++
	}
}

// The far ends.

func (w *world) strangerCalls() {
	w.centre.call(w.lobby, pick(w, stranger, ""))
}

func (w *world) relativeCalls() {
	w.centre.call(w.lobby, pick(w, relative, relative, neighbour, tester))
}

func (w *world) centreClears() {
	w.note("the network clears its calls")
	w.centre.HangUp()
}

func (w *world) changeMood() {
	number, next := pick(w, farEnds...), pick(w, answers, busy, busy, away, away, cutsShort, noKeys)
	if w.chance(0.6) {
		number = pick(w, w.lobby.destinations[0].numbers...)
	}
	w.note("from now on %s %s", number, next)
	w.centre.moods[number] = next
}

func (w *world) farEndHolds() {
	if c, ok := w.some((*farCall).up); ok && w.hold(c.Call, c.String(), &c.held) {
		w.tally[farEndHolds]++
	}
}

// farEndRefers has somebody who is not the centre try to hand a call on to an emergency number.
func (w *world) farEndRefers() {
	c, ok := w.some(func(c *farCall) bool { return c.up() && !isEmergency(c.number) })
	if !ok {
		return
	}
	w.note("%v refers its call to %s", c, coastGuard)
	done := false
	c.Refer(coastGuard, func(int) { done = true })
	w.RunUntil(quietTime, func() bool { return done || c.Ended })
	w.tally[referrals]++
}

// The network and the equipment.

func (w *world) changeWeather() {
	next := virtual.Weather{Loss: pick(w, 0, 0.1, 0.3), Duplication: pick(w, 0, 0.2), Jitter: pick(w, time.Millisecond, 40*time.Millisecond, maxJitter)}
	w.note("the network loses %v, repeats %v and delays up to %v", next.Loss, next.Duplication, next.Jitter)
	w.network.SetWeather(next)
}

// calm brings fair weather, for a check with a short deadline, until its result is called.
func (w *world) calm() (restore func()) {
	w.note("the network is calm")
	w.network.SetWeather(virtual.Weather{})
	return w.changeWeather
}

func (w *world) lineFails() {
	l := pick(w, w.lines...)
	w.centre.down[l] = !w.centre.down[l]
	w.note("%s's line is down: %t", l.name, w.centre.down[l])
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

func (w *world) freeze() { pick(w, w.red, w.hall).freeze() }

func (w *world) freezeOffHook() {
	p := pick(w, w.red, w.hall)
	w.note("%v is lifted", p)
	p.lift()
	w.Run(storeTime)
	p.freeze()
}

func (w *world) restartDesk() {
	w.note("desk loses power, forgets its calls and starts again")
	w.desk.PowerOff()
	w.desk.stopAsking()
	w.desk.powerOn()
}

func (w *world) reload() {
	w.watchGrants(false) // the old ones have lasted until now
	w.tally[reloads]++
	w.chooseSettings()
	w.must(w.box.Apply(w.box.config))
}

func (w *world) rename() {
	l := pick(w, w.lines...)
	l.name += "-2"
	w.tally[renames]++
	w.reload()
	w.Run(storeTime)
}

func (w *world) crash() {
	w.note("the adapter crashes")
	w.tally[crashes]++
	plugged := filter(w.analog, func(p *analogPhone) bool { return p.wire != nil })
	w.powerOff()
	w.Run(maxJitter + time.Millisecond) // its last datagrams arrive
	w.desk.hangUp()                     // people find that their calls are dead
	w.centre.HangUp()
	w.Run(w.upTo(2 * time.Second))
	w.note("the adapter starts")
	w.boot()
	for _, l := range w.lines {
		clear(l.called) // a number is stored only while the window is open
	}
	for _, p := range plugged {
		p.plugIn()
	}
}

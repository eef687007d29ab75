package simulation

import (
	"os"
	"slices"
	"time"

	"github.com/ata/ata/internal/testutil/virtual"
)

const movesInAStory = 14

// play is a seed's story: moves drawn at random, some of which are checks. The
// watchers judge all that happens meanwhile.
func (w *world) play() {
	w.open()
	if w.chance(0.1) {
		w.checkOutsideTheWindow()
	}
	moves := w.chooseMoves()
	for range movesInAStory {
		pick(w, moves...)()
		w.Run(w.upTo(pick(w, time.Millisecond, 100*time.Millisecond, time.Second, 3*time.Second)))
	}
	switch {
	case w.chance(0.05):
		w.checkGivingUp()
	case w.chance(0.1):
		w.checkOutsideTheWindow()
	}
	w.checkLeaks()
}

// chooseMoves leaves some themes out of each story, so that the rest meet more often.
func (w *world) chooseMoves() []func() {
	moves := []func(){w.press, w.moveHandset, w.moveHandset, w.checkCallback, w.checkCallback, w.checkDial}
	for _, theme := range [][]func(){
		{w.sense, w.sense, w.press},
		{w.changeMood, w.changeMood, w.centreClears, w.farEndHolds, w.farEndRefers},
		{w.strangerCalls, w.relativeCalls, w.dialOut, w.flash},
		{w.page, w.warn, w.rehearse},
		{w.deskHolds, w.deskHolds, w.restartDesk},
		{w.movePlug, w.freeze},
		{w.reload, w.rename, w.changeWeather},
		{w.crash, w.checkCutOff},
	} {
		if w.chance(0.5) {
			moves = append(moves, theme...)
		}
	}
	if w.office != nil {
		moves = append(moves, w.checkBackupCallback, w.checkBackupCallback, w.checkLender, w.checkNoPhone, w.lineFails)
	}
	return moves
}

func (w *world) open() {
	w.chooseSite()
	w.openCentre()
	w.desk = &deskPhone{Peer: virtual.NewPeer(w.Loop, w.network), phoneState: phoneState{line: w.lobby, handset: deskHandset}, world: w, obeys: w.chance(0.85)}
	w.OnTick(w.watchGrants, w.centre.tick, w.desk.tick)
	w.red, w.hall = w.addAnalog(w.lobby, "red", redHandset), w.addAnalog(w.lobby, "hall", hallHandset)
	w.lobby.phones, w.hall.callerID = append(w.lobby.phones, w.desk), w.chance(0.5)
	if w.office != nil {
		w.addAnalog(w.flat, "flat", flatHandset)
		w.addAnalog(w.office, "office", officeHandset)
	}
	w.OnTick(w.watch, w.conduct)
	w.chooseSettings()
	w.boot()
	w.desk.powerOn()
	for _, p := range w.analog {
		p.plugIn()
	}
	w.Run(3 * time.Second)
	w.goroutines = goroutines()
	w.changeWeather()
	for _, d := range w.lobby.destinations {
		if d.confirm && w.chance(0.3) {
			w.note("%s %s", d.numbers[0], noKeys)
			w.centre.moods[d.numbers[0]] = noKeys
		}
	}
}

// watch runs the watchers that need no more than a look now and then.
func (w *world) watch(bool) (busy bool) {
	if w.box.Adapter != nil && !within(200*time.Millisecond, w.watchedAt) {
		w.watchedAt = time.Now()
		w.watchWindows()
		w.watchReports()
		w.watchSockets()
	}
	return false
}

func (w *world) close() {
	w.powerOff()
	w.desk.PowerOff()
	w.centre.PowerOff()
	time.Sleep(time.Minute) // for the last timers of SIP transactions
	w.must(os.RemoveAll(w.box.config.StateDir))
}

// some draws one of the far ends' calls that match, if there is any.
func (w *world) some(match func(*farCall) bool) (*farCall, bool) {
	if !slices.ContainsFunc(w.centre.live(), match) {
		return nil, false
	}
	return pick(w, filter(w.centre.live(), match)...), true
}

package exchange

import (
	"time"

	"github.com/ata/ata/policy"
)

const (
	// proofTime lets a request be sent five times.
	proofTime = 10 * time.Second
	// deniedTime is how long audio may take to belie a phone that denies its call.
	deniedTime = time.Second

	statusTimeout    = 408
	statusNoSuchCall = 481
)

// demandProof makes sure of a phone whose standing leg has been given a callback.
// It may have lost power while it waited, and the centre would talk to nobody.
// Either audio or a reply will do, as a live phone may suppress its silence.
func (l *phoneLeg) demandProof(call policy.CallID) {
	since, packets, replied := time.Now(), l.stream.Stats().Received, false
	judge := func() {
		l.post(func() {
			if !replied && l.carries.Call == call && l.stream.Stats().Received == packets {
				l.giveBack(since)
			}
		})
	}
	verdict := time.AfterFunc(proofTime, judge)
	l.Ping(func(status int) {
		l.post(func() {
			switch status {
			case statusNoSuchCall:
				verdict.Reset(deniedTime)
			case statusTimeout, statusNoResources:
			default:
				replied = true
				verdict.Stop()
			}
		})
	})
}

// giveBack ends the leg as one that was put down before it was connected, so
// that the policy keeps the callback and seeks a person for it.
func (l *phoneLeg) giveBack(connected time.Time) {
	l.line.log.Warn("a phone that was given a callback is not there", "port", l.port.name)
	l.port.leave(l, func(event policy.Event) {
		if hungUp, ok := event.(policy.HungUp); ok {
			hungUp.Ago = time.Since(connected) + time.Second
			event = hungUp
		}
		l.line.notify(event)
	})
}

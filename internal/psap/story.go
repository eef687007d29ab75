package psap

import (
	"cmp"
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/media"
)

const greetingHz = 1000

// report is a call to the centre that has ended.
type report struct {
	caller subscriber
	fault  string // why its story has failed, if it has
}

func (n *Network) takeReport(g *leg) {
	g.recording.Store(true)
	if g.far != dispatcher() && n.isRegistered(dispatcher().name) {
		n.relayReport(g)
		return
	}
	g.Answer()
	n.tell(Answered, g.id, "", "the centre answers and listens")
	n.stay(g, n.plan.HangUpAfter)
	fault := n.review(g, "report")
	if !n.plan.NoCallback {
		fault = cmp.Or(n.callBack(g.far), fault)
	}
	n.conclude(fault)
}

// callBack returns what went wrong, if anything did.
func (n *Network) callBack(to subscriber) (fault string) {
	if to.onTrunk && (to.name == "" || n.plan.IsCentre(to.name)) {
		return "the caller gave no number that may be called back"
	}
	n.tell(CallingBack, 0, to.name, "the centre will call %s back in %v", to, n.plan.Delay)
	select {
	case <-time.After(n.plan.Delay):
	case <-n.closing.Done():
		return "stopped before the callback"
	}
	g := n.dial(n.lastID.Add(1), to, n.marked(n.numberOf(to)))
	g.recording.Store(true)
	if n.awaitAnswer(n.closing, g) != nil {
		return "the callback was not answered"
	}
	g.mouth.Play(n.greeting(), func() { g.echoing.Store(true) })
	n.stay(g, n.plan.TalkFor)
	return n.review(g, "callback")
}

func (n *Network) greeting() media.Source {
	clip := n.plan.Greeting
	if len(clip) == 0 {
		clip = make(media.Clip, media.SampleRate)
		audiocheck.Tone(greetingHz).Fill(clip)
	}
	return clip.Repeat(1, 0)
}

// stay keeps the automaton in a call until either side hangs up.
func (n *Network) stay(g *leg, limit time.Duration) {
	select {
	case <-g.ended.reached:
		n.tellEnd(g)
		return
	case <-time.After(cmp.Or(limit, LongestCall)):
	case <-n.closing.Done():
	}
	g.HangUp()
	n.tell(Ended, g.id, "", "the centre hangs up")
}

// relayReport lets a person take the report. The callback is then theirs to make.
func (n *Network) relayReport(g *leg) {
	if !n.connect(g, n.dial(g.id, dispatcher(), n.relayed(g))) {
		n.conclude("the dispatcher did not take the report")
		return
	}
	fault := n.review(g, "report")
	if n.plan.NoCallback {
		n.conclude(fault)
		return
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	n.dispatched = &report{g.far, fault}
	n.tell(CallingBack, 0, g.far.name, "the dispatcher can call back by dialling %s", n.numberOf(g.far))
}

// relayCallback sends the dispatcher's call out as the centre's.
func (n *Network) relayCallback(from *leg, callee subscriber) {
	to := n.dial(from.id, callee, n.marked(from.Callee()))
	to.recording.Store(true)
	fault := "the callback was not answered"
	if n.connect(from, to) {
		fault = n.review(to, "callback")
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	if r := n.dispatched; r != nil && r.caller == callee {
		n.dispatched = nil
		n.conclude(cmp.Or(fault, r.fault))
	}
}

func (n *Network) conclude(fault string) {
	switch {
	case fault != "":
		n.tell(StoryFailed, 0, "", "FAILED: %s", fault)
	case n.plan.NoCallback:
		n.tell(StoryPassed, 0, "", "PASSED: the report was heard")
	default:
		n.tell(StoryPassed, 0, "", "PASSED: the report and the callback were both heard")
	}
}

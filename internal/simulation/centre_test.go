package simulation

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/ata/ata/internal/testutil/virtual"
	"github.com/ata/ata/sip"
)

// signalTime allows for a SIP request, its challenge and their answers in the worst weather.
const signalTime = 10 * time.Second

// mood is what a number does with the calls that it gets.
type mood string

const (
	answers   mood = "answers"
	busy      mood = "is busy"
	away      mood = "lets it ring"
	cutsShort mood = "answers and hangs up"
	noKeys    mood = "answers and presses no key"
)

// centre is the network with everybody on it, the emergency centre included.
type centre struct {
	*virtual.Peer
	world    *world
	moods    map[string]mood // by number; one that is missing answers
	down     map[*line]bool  // whose calls get 503
	refusing bool            // every number is busy
	calls    []*farCall      // until nothing more can come of them
	// rangAt and calledAt say when each number last rang, and last had a call.
	rangAt, calledAt map[string]time.Time
}

// farCall is a call at its far end.
type farCall struct {
	*virtual.Call
	line   *line  // that carries it
	number string // the far end's
	mood   mood
	ear    ear
	// heardAt is when each sound last came.
	heardAt [soundCount]time.Time
	// listensIn is set from a silent report's message until a person's loud one.
	listensIn bool
	// A caller is known if the lobby has surely called it for help.
	known                        bool
	speaks, held, keyed          bool
	answeredAt, keyedAt, endedAt time.Time
}

func (c *farCall) String() string {
	return fmt.Sprintf("%s (%s %s)", cmp.Or(c.number, "a withheld number"), map[bool]string{true: "calling", false: "called by"}[c.Placed], c.line.name)
}

// reachable allows for the time in which the adapter has not heard that a call is over.
func (c *farCall) reachable() bool { return !c.Ended || within(signalTime/2, c.endedAt) }

func (c *farCall) up() bool { return c.Answered && !c.Ended }

// hearsPerson reports whether a handset of a line has been heard since a time.
func (c *farCall) hearsPerson(l *line, since time.Time) bool {
	return slices.ContainsFunc(l.phones, func(p telephone) bool { return c.heardAt[p.state().handset].After(since) })
}

func (w *world) openCentre() {
	c := &centre{
		Peer: virtual.NewPeer(w.Loop, w.network), world: w, moods: map[string]mood{}, down: map[*line]bool{},
		rangAt: map[string]time.Time{}, calledAt: map[string]time.Time{},
	}
	w.centre = c
	if w.registers {
		w.must(c.PowerOnAsRegistrar(centreAddr, []string{lobbyNumber, flatNumber, officeNumber}, password, c.receive))
	} else {
		w.must(c.PowerOn(centreAddr, sip.AccountConfig{Server: adapterAddr}, c.receive))
	}
}

func (c *centre) add(call *virtual.Call, l *line, number string) *farCall {
	far := &farCall{Call: call, line: l, number: number}
	call.Listen(far.ear.hearPCMU)
	c.calls = append(c.calls, far)
	return far
}

func (c *centre) receive(in *virtual.Call) {
	w := c.world
	l := map[string]*line{lobbyNumber: w.lobby, flatNumber: w.flat, officeNumber: w.office}[in.Caller().Number]
	call := c.add(in, l, in.Callee())
	call.mood, c.calledAt[call.number] = cmp.Or(c.moods[call.number], answers), time.Now()
	if c.refusing {
		call.mood = busy
	}
	w.note("  %v %s%s", call, call.mood, when(c.down[l], ", but the line is down"))
	w.checkCalled(call)
	switch {
	case c.down[l]:
		in.Reject(503)
	case call.mood == busy:
		in.Reject(486)
	case call.mood == away:
		in.Ring()
	default:
		c.answer(call)
	}
}

func (c *centre) answer(call *farCall) {
	call.Accept()
	if call.mood == cutsShort {
		c.world.tally[cutShort]++
		time.AfterFunc(50*time.Millisecond, call.HangUp)
	}
}

// call calls a line from a number, or with "" from a withheld one.
func (c *centre) call(l *line, from string) *farCall {
	caller := &sip.Identity{Number: from}
	if from == "" {
		caller.Absent = "private"
	}
	call := c.add(c.Place(sip.Invite{To: l.number, From: caller}), l, from)
	c.world.note("%v", call)
	lobby := c.world.lobby
	call.known = lobby.called[from] == lobby && lobby.window.surelyOpenFor(signalTime)
	return call
}

// clear ends the calls that match.
func (c *centre) clear(match func(*farCall) bool) {
	for _, call := range filter(c.live(), match) {
		call.HangUp()
	}
}

func (c *centre) live() []*farCall {
	return filter(c.calls, func(call *farCall) bool { return !call.Ended })
}

// cooperate has some numbers answer, listen and confirm, now and from now on.
func (c *centre) cooperate(numbers ...string) {
	for _, number := range numbers {
		delete(c.moods, number)
	}
	clear(c.down)
	for _, call := range c.live() {
		if !slices.Contains(numbers, call.number) {
			continue
		}
		if call.mood == away && !call.Answered {
			call.Accept()
		}
		call.mood = answers
		if call.held {
			c.world.hold(call.Call, call.String(), &call.held)
		}
	}
}

func (c *centre) tick(frame bool) (busy bool) {
	w, now := c.world, time.Now()
	for _, call := range c.calls {
		if call.Answered && call.answeredAt.IsZero() {
			call.answeredAt = now
			w.sing()
		}
		for _, h := range call.ear.take() {
			w.farEndHears(call, h)
		}
		switch {
		case call.Ended:
			call.endedAt = cmp.Or(call.endedAt, now)
		case call.mood == away && !call.Answered:
			c.rangAt[call.number] = now
		case call.speaks && call.Answered && frame && w.singing():
			call.Say(soundPayloads[farVoice])
		}
	}
	c.calls = slices.DeleteFunc(c.calls, func(call *farCall) bool { return call.Ended && !within(quietTime, call.endedAt) })
	return false
}

// hold puts a call on hold or takes it off, and waits to see whether that is accepted.
func (w *world) hold(c *virtual.Call, who string, held *bool) bool {
	w.note("%s %s", who, map[bool]string{false: "holds", true: "resumes"}[*held])
	status := 0
	c.Hold(!*held, func(final int) { status = final })
	w.RunUntil(quietTime, func() bool { return status != 0 || c.Ended })
	if status == 200 {
		*held = !*held
	}
	return status == 200
}

package policy

import (
	"cmp"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

// world drives a line at random. It knows only what it sent and the actions
// that came back, so its checks share no logic with the code under test.
type world struct {
	random *rand.Rand
	config Config
	line   *Line
	now    time.Time
	log    []string

	attached, offHook map[string]bool
	served            map[string]Service
	calls             map[CallID]*seenCall
	window            Window
	transferring      bool
	pressedAt         map[string]time.Time
}

type seenCall struct {
	kind               Kind
	rank               Rank
	incoming, answered bool
	awaitsRing         bool
}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

func newWorld(seed uint64) *world {
	r := rand.New(rand.NewPCG(seed, 0))
	config := testConfig()
	config.Channels = 1 + r.IntN(3)
	config.Callback.Strategy = pick(r, Direct, Direct, Fast, Display, Wait)
	config.Callback.Window = pick(r, 20*time.Second, 30*time.Minute)
	config.Callback.FirstOnly = r.IntN(4) == 0
	config.Callback.MarkedOnly = r.IntN(4) == 0
	config.Plan, _ = ParseDialPlan(pick(r, "", "", "(1|0xxxxxxxxx)", "(x.!)", "(1191|xx)"))
	config.Forward = pick(r, Forwarding{}, Forwarding{Always: "0355550199"}, Forwarding{Busy: "phone0", NoAnswer: "0355550199", After: 5 * time.Second})
	for i := range 1 + r.IntN(4) {
		config.Phones = append(config.Phones, Phone{
			Name: fmt.Sprint("phone", i), Dedicated: r.IntN(3) == 0,
			CallerID: r.IntN(2) == 0, NoCallbacks: r.IntN(5) == 0,
			CallWaiting: r.IntN(2) == 0, DoNotDisturb: r.IntN(5) == 0, Hotline: pick(r, "", "", "", "0355550123"),
		})
	}
	return &world{
		random: r, config: config, line: New(config), now: epoch,
		attached: map[string]bool{}, offHook: map[string]bool{},
		served: map[string]Service{}, calls: map[CallID]*seenCall{}, pressedAt: map[string]time.Time{},
	}
}

// next invents some events that could really happen now.
func (w *world) next() []Event {
	r := w.random
	switch r.IntN(10) {
	case 0:
		w.now = w.now.Add(pick(r, time.Second, 5*time.Second, 20*time.Second, time.Minute, 31*time.Minute))
		return []Event{Tick{}}
	case 1, 2:
		return []Event{Incoming{Call: w.line.NewCallID(), From: pick(r, "119", "0355550123", "")}}
	case 3:
		if r.IntN(3) == 0 {
			station := Station{pick(r, w.config.Phones...).Name, w.line.NewCallID()}
			return []Event{Summon{Stations: []Station{station}, For: time.Minute, Warning: r.IntN(2) == 0}}
		}
		return []Event{pick[Event](r, Report{To: []string{"119"}, Connect: r.IntN(2) == 0}, Rehearse{To: "2001"}, CancelReport{}, CloseWindow{})}
	case 4, 5:
		id := pick(r, append(slices.Sorted(maps.Keys(w.calls)), 0)...)
		return []Event{pick[Event](r, Progress{Call: id}, Answered{id}, Answered{id}, Ended{id}, MessageEnded{Call: id}, Freed{id}, RingHeard{id})}
	}
	return w.phoneEvents(pick(r, w.config.Phones...).Name)
}

func (w *world) phoneEvents(name string) []Event {
	r := w.random
	switch {
	case !w.attached[name]:
		return []Event{Plugged{name}}
	case r.IntN(20) == 0:
		return []Event{Unplugged{Phone: name}}
	case r.IntN(4) == 0:
		return []Event{w.sipPhoneEvent(name)}
	case w.served[name].CallerID:
		return []Event{pick[Event](r, Lifted{name}, Lingered{name})}
	case !w.offHook[name]:
		return []Event{Lifted{name}}
	case r.IntN(2) == 0:
		return []Event{pick[Event](r, Flashed{name}, HungUp{name, 0}, HungUp{name, time.Second})}
	}
	var keys []Event
	for _, key := range []byte(pick(r, "119", "1", "0355550123#", "0355550123#")) {
		keys = append(keys, Pressed{name, key})
	}
	return keys
}

func (w *world) sipPhoneEvent(name string) Event {
	r, s := w.random, w.served[name]
	number := pick(r, "119", "0355550123", "*11", "phone0", "phone1")
	return pick[Event](r,
		Dialled{name, number}, Dialled{name, number},
		Took{name, cmp.Or(s.Ring, s.Waiting), r.IntN(2) == 0},
		Transferred{Phone: name, Call: s.Call, To: number},
		Transferred{Phone: name, Call: s.Held, With: s.Call},
	)
}

// note records what an event means for the world, and returns the phone whose
// user did something, if any.
func (w *world) note(event Event) string {
	switch e := event.(type) {
	case Plugged:
		w.attached[e.Phone] = true
	case Unplugged:
		w.attached[e.Phone], w.offHook[e.Phone] = false, false
	case HungUp:
		w.offHook[e.Phone] = false
	case Lifted:
		w.offHook[e.Phone] = true
		return e.Phone
	case Pressed:
		w.pressedAt[e.Phone] = w.now
	case Lingered:
		return e.Phone
	case Flashed:
		return e.Phone
	case Took:
		return e.Phone
	case Dialled:
		w.offHook[e.Phone] = true
	case Ended:
		delete(w.calls, e.Call)
	case RingHeard:
		if c := w.calls[e.Call]; c != nil {
			c.awaitsRing = false
		}
	}
	return ""
}

func (w *world) step(event Event) error {
	w.log = append(w.log, fmt.Sprintf("%v %#v", w.now.Sub(epoch), event))
	asker, windowWasOpen := w.note(event), !w.window.Until.IsZero()
	actions, refusal := w.line.Step(w.now, event)
	transfer, ok := event.(Transferred)
	if w.transferring = ok && refusal == nil; w.transferring {
		w.offHook[transfer.Phone] = false // unless it is now served its other call
	}
	switch event.(type) {
	case Flashed, HungUp: // a three-way call, or a transfer
		w.transferring = true
	}
	inWindow := windowWasOpen || slices.ContainsFunc(actions, func(a Action) bool {
		change, ok := a.(WindowChanged)
		return ok && !change.Until.IsZero()
	})
	for _, action := range actions {
		w.log = append(w.log, "    "+describe(action, w.now))
		if err := w.carryOut(action, asker, inWindow); err != nil {
			return err
		}
	}
	if e, ok := event.(Incoming); ok && windowWasOpen && (e.From == "119" || !w.config.Callback.MarkedOnly) {
		if c := w.calls[e.Call]; c == nil || (c.kind != Callback && c.kind != MarkedCallback) {
			return fmt.Errorf("call %d in the window was not admitted as a callback", e.Call)
		}
	}
	return w.checkCallbacksReachPhones()
}

func (w *world) carryOut(action Action, asker string, inWindow bool) error {
	switch a := action.(type) {
	case Place:
		w.calls[a.Call] = &seenCall{kind: a.Kind, rank: a.Rank}
	case Alert:
		w.calls[a.Call] = &seenCall{kind: a.Kind, rank: a.Rank, incoming: true}
	case Answer:
		w.calls[a.Call].answered, w.calls[a.Call].awaitsRing = true, false
	case AwaitRing:
		w.calls[a.Call].awaitsRing = true
	case Bridge: // phones follow the audio
		w.transferring = true
		if host := w.calls[a.Into]; host.kind == MarkedCall && w.calls[a.Call].kind == MarkedCallback {
			host.kind = MarkedCallback
		}
	case HangUp:
		w.offHook[a.Phone] = false
	case WindowChanged:
		w.window = a.Window
	case End:
		c := w.calls[a.Call]
		delete(w.calls, a.Call)
		if c != nil && c.incoming && !c.kind.Routine() && !c.answered && (a.Cause != Displaced || c.rank == CentreRank) {
			return fmt.Errorf("callback %d was refused", a.Call)
		}
		if c != nil && c.rank == CentreRank && a.Cause == Displaced {
			return fmt.Errorf("urgent call %d was displaced", a.Call)
		}
	case Serve:
		return w.serve(a, asker, inWindow)
	}
	return nil
}

func (w *world) serve(a Serve, asker string, inWindow bool) error {
	before := w.served[a.Phone]
	w.served[a.Phone] = a.Service
	if a.Call != 0 {
		w.offHook[a.Phone] = true // a port that lingered now counts as lifted
	}
	index := slices.IndexFunc(w.config.Phones, func(p Phone) bool { return p.Name == a.Phone })
	if a.CallerID && !w.config.Phones[index].CallerID {
		return fmt.Errorf("%s has no caller ID but was sent it", a.Phone)
	}
	if a.Tone == HowlerTone && !w.window.Until.IsZero() {
		return fmt.Errorf("%s hears the howler in the window", a.Phone)
	}
	if a.Ring != 0 && w.offHook[a.Phone] {
		return fmt.Errorf("%s is rung while off hook", a.Phone)
	}
	joined := w.calls[a.Call]
	if a.Overlay != 0 && joined != nil && !joined.kind.Routine() {
		return fmt.Errorf("%s hears a warning over call %d (%s)", a.Phone, a.Call, joined.kind)
	}
	movedByTransfer := w.transferring && before.Call != 0
	if a.Call != before.Call && !movedByTransfer && joined != nil && joined.incoming && a.Phone != asker {
		if !inWindow || (joined.kind != Callback && joined.kind != MarkedCallback) {
			return fmt.Errorf("%s was connected unasked to call %d (%s), window open: %v", a.Phone, a.Call, joined.kind, inWindow)
		}
	}
	return nil
}

// checkCallbacksReachPhones holds that no phone that could take an unanswered
// callback is left out: it rings, or is told, for that call or another callback.
func (w *world) checkCallbacksReachPhones() error {
	for id, c := range w.calls {
		if (c.kind != Callback && c.kind != MarkedCallback) || c.answered || c.awaitsRing {
			continue
		}
		for _, p := range w.config.Phones {
			if !w.attached[p.Name] || (p.NoCallbacks && !slices.Contains(w.window.Callers, p.Name)) {
				continue
			}
			s := w.served[p.Name]
			switch rung := w.calls[s.Ring]; {
			case !w.offHook[p.Name] && (rung == nil || rung.kind.Routine()):
				return fmt.Errorf("%s is on hook and does not ring for callback %d", p.Name, id)
			case !w.offHook[p.Name]:
			case s.Waiting != 0 && w.now.Sub(w.pressedAt[p.Name]) < 2*time.Second: // its own call for help is about to go
			case s.Call == 0 && c.kind == MarkedCallback:
				return fmt.Errorf("%s is off hook and free, yet not connected to callback %d", p.Name, id)
			case s.Tone == WaitingTone && s.Call == 0:
				return fmt.Errorf("%s still waits although callback %d is here", p.Name, id)
			case s.Waiting == 0 && (s.Call == 0 || !w.calls[s.Call].kind.Urgent()):
				return fmt.Errorf("%s is not told of callback %d", p.Name, id)
			}
		}
	}
	return nil
}

func TestInvariantsHoldInAnyOrderOfEvents(t *testing.T) {
	connected := 0
	for seed := range uint64(1500) {
		w := newWorld(seed)
		for range 120 {
			for _, event := range w.next() {
				if err := w.step(event); err != nil {
					t.Fatalf("seed %d: %v\n%+v\n%s", seed, err, w.config, strings.Join(w.log, "\n"))
				}
			}
		}
		for _, c := range w.calls {
			if c.kind == MarkedCallback && c.answered {
				connected++
			}
		}
	}
	if connected < 100 {
		t.Errorf("only %d runs end in a callback: the random events no longer test much", connected)
	}
}

package exchange

import (
	"cmp"
	"slices"
	"time"

	"github.com/ata/ata/policy"
)

// CallBucket holds, by line, a person's call with the centre for as long as it is up.
const CallBucket = "emergency_calls"

// storedCall is a line's record in CallBucket. Its keys are a stored format.
type storedCall struct {
	// Port is the phone that dialled the call, if one did.
	Port   string `json:"port"`
	Number string `json:"number"`
}

// storeEmergencyCall keeps the record in step with the calls. A line that is
// stopped leaves it, because its call has been cut off.
func (l *Line) storeEmergencyCall() {
	if l.stopped {
		return
	}
	var calls []storedCall
	for _, g := range l.legs {
		if g.kind == policy.EmergencyCall {
			calls = append(calls, storedCall{Port: g.port, Number: g.far.Number})
		}
		for _, call := range g.talks {
			calls = append(calls, call)
		}
	}
	if len(calls) == 0 {
		l.exchange.options.Store.Delete(CallBucket, l.id)
		return
	}
	// One that can be dialled again comes first.
	l.save(CallBucket, l.id, slices.MaxFunc(calls, func(a, b storedCall) int { return cmp.Compare(a.Port, b.Port) }))
}

// noteTalk follows a phone into and out of the centre's callback or a report to it.
func (s *station) noteTalk(before, now policy.Service) {
	if g := s.line.legs[before.Call]; g != nil && len(g.talks) > 0 {
		delete(g.talks, s.name)
		defer s.line.storeEmergencyCall()
	}
	g := s.line.legs[now.Call]
	if g == nil || g.kind == policy.EmergencyCall || now.Muted || now.Monitor ||
		(g.rank != policy.CentreRank && g.rank != policy.EmergencyReportRank) {
		return
	}
	call := storedCall{Number: g.far.Number}
	if now.Reversed && !g.incoming { // only the phone that dialled gets the reversal
		call.Port = s.name
	}
	if g.talks == nil {
		g.talks = map[string]storedCall{}
	}
	g.talks[s.name] = call
	s.line.storeEmergencyCall()
}

// restoreCutOff tells of an emergency call that was up when the line was last served.
func (l *Line) restoreCutOff() {
	var call storedCall
	if !l.load(CallBucket, l.id, &call) {
		return
	}
	l.Publish(Event{Kind: Alarm, Port: call.Port, Number: call.Number, Detail: "an emergency call was cut off"})
	l.storeEmergencyCall()
	// Only an analog phone stays off hook without its call.
	if _, analog := l.ports[call.Port].(*AnalogPort); analog {
		l.returnBy = time.Now().Add(returnTime)
		l.notify(policy.CutOff{Phone: call.Port, Number: call.Number})
	}
}

// awaitsReturn reports whether the phone of a cut-off call may yet come back.
func (l *Line) awaitsReturn() bool { return time.Now().Before(l.returnBy) }

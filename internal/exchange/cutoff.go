package exchange

import (
	"time"

	"github.com/ata/ata/policy"
)

// CallBucket holds, by line, a person's emergency call for as long as it is up.
const CallBucket = "emergency_calls"

// storedCall is a line's record in CallBucket. Its keys are a stored format.
type storedCall struct {
	Port   string `json:"port"`
	Number string `json:"number"`
}

// storeEmergencyCall keeps the record in step with the calls. A line that is
// stopped leaves it, because its call has been cut off.
func (l *Line) storeEmergencyCall() {
	if l.stopped {
		return
	}
	for _, g := range l.legs {
		if g.kind == policy.EmergencyCall {
			l.save(CallBucket, l.id, storedCall{Port: g.port, Number: g.far.Number})
			return
		}
	}
	l.exchange.options.Store.Delete(CallBucket, l.id)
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

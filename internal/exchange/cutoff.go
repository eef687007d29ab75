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
	if l.exchange.options.ReportCutOff == nil || l.stopped {
		return
	}
	l.cutOff = nil
	for _, g := range l.legs {
		if g.kind == policy.EmergencyCall {
			l.save(CallBucket, l.id, storedCall{Port: g.port, Number: g.far.Number})
			return
		}
	}
	l.exchange.options.Store.Delete(CallBucket, l.id)
}

// restoreCutOff gives the phone of a call that was cut off some time to return.
func (l *Line) restoreCutOff() {
	call := new(storedCall)
	if l.exchange.options.ReportCutOff == nil || !l.load(CallBucket, l.id, call) {
		return
	}
	l.Publish(Event{Kind: Alarm, Port: call.Port, Number: call.Number, Detail: "an emergency call was cut off"})
	if l.window.Until.IsZero() { // too long ago to call anyone unasked
		l.storeEmergencyCall()
		return
	}
	l.cutOff = call
	time.AfterFunc(returnTime, func() { l.mailbox.post(l.reportCutOff) })
}

// redialCutOff dials again for a phone that has returned off hook, unless
// lifting it has already joined a call.
func (l *Line) redialCutOff(event policy.Event) {
	lifted, ok := event.(policy.Lifted)
	if !ok || l.cutOff == nil || lifted.Phone != l.cutOff.Port {
		return
	}
	number, p := l.cutOff.Number, l.ports[lifted.Phone]
	if p != nil && p.status().Call == 0 {
		l.notify(policy.Dialled{Phone: lifted.Phone, Number: number})
	} else {
		l.storeEmergencyCall()
	}
}

// reportCutOff sends the line's report for a phone that has not returned.
func (l *Line) reportCutOff() {
	if l.cutOff == nil || l.stopped {
		return
	}
	go func() {
		l.exchange.options.ReportCutOff(l.Name())
		l.mailbox.post(l.storeEmergencyCall) // only now, so that a crash finds one or the other
	}()
}

package exchange_test

import (
	"encoding/json"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/internal/testutil/virtual"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

// nextRecord waits for a call to end, and returns the newest record.
func nextRecord(r *rig.Rig) exchange.Record {
	r.T.Helper()
	r.Await(exchange.CallEnded, "")
	r.Pass(0)
	var history struct{ Calls []exchange.Record }
	r.Must(json.Unmarshal(r.Ask("GET calls", "", http.StatusOK, `"id"`), &history))
	return history.Calls[0]
}

// about allows for the network's delay and the hook's debouncing.
func about(got *int64, want time.Duration) bool {
	return got != nil && (time.Duration(*got)*time.Millisecond-want).Abs() < 100*time.Millisecond
}

func TestTheRecordOfAnAnsweredCall(t *testing.T) {
	rig.Run(t, house+"    codecs: [pcmu]", func(t *testing.T, r *rig.Rig) {
		hall := r.Attach("hall", false)
		hall.PickUp()
		hall.Keys("2001#")
		call := r.Next("2001")
		call.Ring()
		r.Pass(3 * time.Second)
		call.Answer()
		r.Pass(10 * time.Second)
		live := r.Line().Status().Calls[0]
		call.HangUp()

		got := nextRecord(r)
		if got.ID != live.RecordID || got.Line != "lobby" || got.Kind != policy.OrdinaryCall || got.Incoming || got.Number != "2001" ||
			!slices.Equal(got.Ports, []string{"hall"}) || got.Outcome != "cleared by the far end" || got.Status != 0 {
			t.Errorf("the call is recorded as %+v", got)
		}
		if got.Answered == nil || !about(got.AnswerMS, 3*time.Second) || !about(new(got.Ended.Sub(*got.Answered).Milliseconds()), 10*time.Second) || got.CallbackAfterMS != nil {
			t.Errorf("the times are recorded as %+v", got)
		}
		if got.Codec != "PCMU" || got.Encrypted || got.SIPCallID == "" || got.Received < 495 || got.Received > 505 || got.Lost != 0 {
			t.Errorf("ten seconds of audio are recorded as %+v", got)
		}
	})
}

func TestTheRecordCountsLostPackets(t *testing.T) {
	rig.Run(t, house, func(t *testing.T, r *rig.Rig) {
		call := callOut(r, r.Attach("hall", false), "2001")
		r.Network.SetWeather(virtual.Weather{Loss: 1})
		r.Pass(time.Second)
		r.Network.SetWeather(virtual.Weather{})
		r.Pass(time.Second)
		call.HangUp()
		if got := nextRecord(r).Lost; got < 49 || got > 51 {
			t.Errorf("a second's packets were lost, and %d are recorded", got)
		}
	})
}

func TestTheRecordsOfCallsThatNobodyAnswered(t *testing.T) {
	rig.Run(t, house, func(t *testing.T, r *rig.Rig) {
		unanswered := func(got exchange.Record) bool { return got.Answered == nil && got.AnswerMS == nil }
		r.Centre.Dial(rig.LineNumber, sip.Identity{Absent: "private"}, false)
		if got := nextRecord(r); !unanswered(got) || !got.Incoming || got.Status != 480 || got.Number != "" || got.Absent != "private" || len(got.Ports) > 0 {
			t.Errorf("a withheld call to no phone is recorded as %+v", got)
		}

		hall := r.Attach("hall", false)
		missed := r.CallFrom(customer)
		hall.Await(phoneport.BellOn)
		missed.HangUp()
		if got := nextRecord(r); !unanswered(got) || got.Status != 487 || got.Number != customer || len(got.Ports) > 0 {
			t.Errorf("a missed call is recorded as %+v", got)
		}

		hall.PickUp()
		hall.Keys("2001#")
		r.Next("2001").Reject(404)
		if got := nextRecord(r); !unanswered(got) || got.Incoming || got.Status != 404 {
			t.Errorf("a wrong number is recorded as %+v", got)
		}
	})
}

func TestTheRecordOfACallbackSaysHowSoonItCameAndWhoTookIt(t *testing.T) {
	rig.Run(t, house, func(t *testing.T, r *rig.Rig) {
		hall, bed := r.Attach("hall", false), r.Attach("bed", true)
		callOut(r, hall, "119").HangUp()
		if got := nextRecord(r); got.Kind != policy.EmergencyCall || got.Number != "119" {
			t.Errorf("the emergency call is recorded as %+v", got)
		}
		ended := time.Now()
		bed.PickUp()
		r.Pass(time.Until(ended.Add(7 * time.Second)))
		callback := r.CallFrom("119")
		r.Converse(callback, hall)
		callback.HangUp()

		got := nextRecord(r)
		if slices.Sort(got.Ports); got.Kind != policy.MarkedCallback || !about(got.CallbackAfterMS, 7*time.Second) || !slices.Equal(got.Ports, []string{"bed", "hall"}) {
			t.Errorf("the callback is recorded as %+v", got)
		}
	})
}

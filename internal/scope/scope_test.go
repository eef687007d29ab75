package scope

import (
	"strconv"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/ringcadence"
	"github.com/ata/ata/sip"
)

func begin(r *Recorder, id string) *Recording { return r.Begin(Call{ID: id, Started: time.Now()}) }

func end(r *Recording, urgent bool) {
	call := r.call
	call.Ended = new(time.Now())
	r.End(call, urgent)
}

func TestOrdinaryCallsPushOutNeitherAnEmergencyNorALiveCall(t *testing.T) {
	r := NewRecorder()
	begin(r, "live")
	end(begin(r, "help"), true)
	for i := range 3 * Kept {
		recording := begin(r, strconv.Itoa(i))
		recording.Follow("dialog "+strconv.Itoa(i), "")
		end(recording, false)
	}
	for id, want := range map[string]bool{"live": true, "help": true, strconv.Itoa(2 * Kept): true, strconv.Itoa(2*Kept - 1): false} {
		if _, kept := r.Timeline(id); kept != want {
			t.Errorf("call %s is kept: %t", id, kept)
		}
	}
	if len(r.byDialog) != Kept {
		t.Errorf("%d dialogs are still followed", len(r.byDialog))
	}
}

func TestARecordingReachesAMarginEitherSide(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, probe := NewRecorder(), NewProbe("desk", Analog)
		say := func() { r.Capture(sip.Capture{Time: time.Now(), CallID: "a"}) }
		probe.Hook(true)
		for range 2 * recentMessages {
			say()
			probe.set(edge{at: time.Now(), signal: polarity, on: !probe.level[polarity]})
		}
		time.Sleep(time.Hour)
		say()
		r.Capture(sip.Capture{Time: time.Now(), CallID: "another"})
		recording := begin(r, "call")
		recording.Follow("a", "")
		recording.Follow("a", "")
		probe.Join(recording)
		end(recording, false)
		time.Sleep(time.Second)
		probe.Hook(false)
		say()
		time.Sleep(margin)
		probe.Hook(true)
		say()

		got, _ := r.Timeline("call")
		track := got.Ports[0]
		if len(track.OffHook) != 1 || track.OffHook[0] != (Span{FromMS: -5000, ToMS: 1000}) || len(track.Reversed) > 0 {
			t.Errorf("the track is %+v", track)
		}
		if len(got.SIP) != 2 || got.Recording || got.Incomplete || got.ToMS != 5000 {
			t.Errorf("the timeline is %+v", got)
		}
		if len(probe.past) > pastEdges || len(probe.recordings) > 0 {
			t.Errorf("the probe holds %d edges and %d recordings", len(probe.past), len(probe.recordings))
		}
	})
}

func TestAFullTrackStopsAndSaysSo(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, probe := NewRecorder(), NewProbe("desk", Analog)
		probe.Join(begin(r, "call"))
		for i := range 2 * maxEdges {
			probe.Hook(i%2 == 0)
			time.Sleep(time.Second)
		}
		if got, _ := r.Timeline("call"); !got.Incomplete || len(got.Ports[0].OffHook) != maxEdges/2 {
			t.Errorf("incomplete: %t, with %d spans", got.Incomplete, len(got.Ports[0].OffHook))
		}
	})
}

func TestAFrameOfSpeechAllocatesNothing(t *testing.T) {
	japan, _ := ringcadence.Lookup("jp")
	office, probe := phoneport.NewOffice(japan), NewProbe("desk", Analog)
	probe.Join(begin(NewRecorder(), "call"))
	if n := testing.AllocsPerRun(100, func() { probe.Office(office, nil, time.Time{}) }); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

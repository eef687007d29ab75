package exchange_test

import (
	"testing"
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/sip"
)

// wantRooms has everybody speak at a pitch of their own. Each must hear all the
// others of its room, and nobody else.
func wantRooms(r *rig.Rig, rooms ...map[string]rig.Voice) {
	r.T.Helper()
	pitches := map[string]float64{"hall": 1050, "bed": 1900, "desk": 2500, "first": 2800, "second": 3100}
	for _, room := range rooms {
		for name, voice := range room {
			voice.Say(audiocheck.Tone(pitches[name]))
		}
	}
	r.Pass(time.Second) // what was said before has been played out
	for _, room := range rooms {
		for _, voice := range room {
			voice.Heard().Reset()
		}
	}
	r.Pass(time.Second)
	for _, room := range rooms {
		for listener, voice := range room {
			for speaker, hz := range pitches {
				if got, want := voice.Heard().Heard(hz), room[speaker] != nil && speaker != listener; got != want {
					r.T.Errorf("%s hears %s: %t, want %t", listener, speaker, got, want)
				}
			}
		}
	}
}

type room = map[string]rig.Voice

func TestTwoCallsOfOneLineStayApart(t *testing.T) {
	rig.Run(t, house, func(_ *testing.T, r *rig.Rig) {
		hall := r.Attach("hall", false)
		first := callOut(r, hall, "2001")
		desk := r.Register("desk").Dial("2002")
		second := r.AnswerNext("2002")
		wantRooms(r, room{"hall": hall, "first": first}, room{"desk": desk, "second": second})
	})
}

func TestAFlashSwapsTheHeldCallForTheOther(t *testing.T) {
	rig.Run(t, house, func(_ *testing.T, r *rig.Rig) {
		hall := r.Attach("hall", false)
		first := callOut(r, hall, "2001")
		second := r.CallFrom(customer)
		r.Await(exchange.CallIncoming, "")
		hall.Flash()
		r.AwaitAnswer(second)
		wantRooms(r, room{"hall": hall, "second": second}, room{"first": first})
		hall.Flash()
		wantRooms(r, room{"hall": hall, "first": first}, room{"second": second})
	})
}

func TestAThreeWayCallMixesAllAndOutlastsThePhone(t *testing.T) {
	rig.Run(t, house, func(_ *testing.T, r *rig.Rig) {
		hall := r.Attach("hall", false)
		first := callIn(r, customer, hall)
		hall.Flash()
		wantRooms(r, room{"hall": hall}, room{"first": first})
		hall.Say(nil)
		hall.Keys("2002#")
		second := r.AnswerNext("2002")
		wantRooms(r, room{"hall": hall, "second": second}, room{"first": first})
		hall.Flash()
		wantRooms(r, room{"hall": hall, "first": first, "second": second})
		hangUp(r, hall)
		wantRooms(r, room{"first": first, "second": second}, room{"hall": hall})
	})
}

func TestACallbackMixesPhonesOfBothKinds(t *testing.T) {
	rig.Run(t, house, func(_ *testing.T, r *rig.Rig) {
		hall, bed := r.Attach("hall", false), r.Attach("bed", true)
		hall.PickUp()
		hall.Keys("119")
		r.AnswerNext("119").HangUp()
		r.Await(exchange.CallEnded, "")
		desk := r.Register("desk").Dial("*10")
		desk.Await(sip.Answered)
		centre := r.CallFrom("119")
		r.AwaitAnswer(centre)
		wantRooms(r, room{"hall": hall, "desk": desk, "first": centre}, room{"bed": bed})
	})
}

func TestAListenerIsMutedUntilItsKeyStopsTheMessage(t *testing.T) {
	const file = rig.Lobby + `
    ports: [{name: hall, role: dedicated}]
    emergency: {report: {to: 119, message: message.wav, repeats: 100}}`
	rig.Run(t, file, func(t *testing.T, r *rig.Rig) {
		hall := r.Attach("hall", false)
		hall.PickUp()
		r.Press()
		centre := r.AnswerNext("119")
		hall.Say(audiocheck.Tone(rig.PhoneHz))
		r.Hears(hall.Heard(), rig.MessageHz)
		if r.Pass(time.Second); centre.Heard().Heard(rig.PhoneHz) {
			t.Error("the microphone is open during the message")
		}
		hall.Keys("5")
		wantRooms(r, room{"hall": hall, "first": centre})
		if r.Pass(3 * time.Second); centre.Heard().Heard(rig.MessageHz) {
			t.Error("the message goes on over the person")
		}
	})
}

func TestAnExtensionCallStaysInsideTheAdapter(t *testing.T) {
	rig.Run(t, house, func(t *testing.T, r *rig.Rig) {
		bed, idle := r.Attach("bed", true), r.OpenSockets()
		hall := r.Attach("hall", false)
		hall.PickUp()
		hall.Keys("22#")
		if shown := bed.Await(phoneport.ShowedCaller).Caller.Number; shown != "21" {
			t.Errorf("the display shows %q", shown)
		}
		bed.Await(phoneport.BellOn)
		bed.PickUp()
		wantRooms(r, room{"hall": hall, "bed": bed})
		r.NoCallFor(time.Second)
		if open := r.OpenSockets(); open != idle {
			t.Errorf("%d sockets are open, want %d", open, idle)
		}
	})
}

func TestAForwardedCallIsHeardByNoPhone(t *testing.T) {
	rig.Run(t, house+"    forward: {always: 2002}", func(_ *testing.T, r *rig.Rig) {
		hall := r.Attach("hall", false)
		hall.PickUp()
		first := r.CallFrom(customer)
		second := r.AnswerNext("2002")
		wantRooms(r, room{"first": first, "second": second}, room{"hall": hall})
		first.HangUp()
		r.AwaitEnd(second)
	})
}

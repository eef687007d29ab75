package adapter_test

import (
	"net/http"
	"slices"
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/internal/report"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/media"
	"github.com/ata/ata/phoneport"
)

const (
	neighbour = "09055550124"
	customer  = "0355550177"
	// smokeHz is the tone of smoke.wav, and otherHz the voice of a third party.
	smokeHz = 2300
	otherHz = 2700
	// atOnce covers the keys of a short number, and the clearing of a displaced call.
	atOnce = 1500 * time.Millisecond

	sipDesk = "{name: desk, type: sip, password: " + rig.Password + "}"
)

// launchWithSmoke starts lobby with a second recording beside message.wav.
func launchWithSmoke(r *rig.Rig, line string) {
	r.T.Helper()
	r.WriteTone("smoke.wav", smokeHz, rig.MessageSamples)
	r.Launch(rig.Lobby + line)
}

func sense(r *rig.Rig, sensor string) {
	r.T.Helper()
	r.Ask("POST lines/lobby/sensors/"+sensor, "", http.StatusAccepted, "")
}

// liftAndDial plugs a telephone in and has it dial.
func liftAndDial(r *rig.Rig, port, keys string) *rig.Phone {
	r.T.Helper()
	phone := r.Attach(port, false)
	phone.PickUp()
	phone.Keys(keys)
	return phone
}

// callCentreAndHangUp leaves the window open, and every phone on hook.
func callCentreAndHangUp(r *rig.Rig, phone *rig.Phone) {
	r.T.Helper()
	phone.PickUp()
	phone.Keys("119")
	call := r.AnswerNext("119")
	r.Converse(call, phone)
	putDown(r, call, phone)
	phone.Seen.Clear()
}

// answerBell waits until a phone rings, and talks with the caller.
func answerBell(r *rig.Rig, phone *rig.Phone, call *psap.Call) {
	r.T.Helper()
	phone.Await(phoneport.BellOn)
	phone.PickUp()
	r.Converse(call, phone)
}

// expectNoBell lets time pass, and checks that no phone has rung since its journal was cleared.
func expectNoBell(r *rig.Rig, d time.Duration, phones ...*rig.Phone) {
	r.T.Helper()
	r.Pass(d)
	for _, phone := range phones {
		if slices.Contains(phone.Events(), phoneport.BellOn) {
			r.T.Fatalf("%s has rung", phone.Port)
		}
	}
}

// expectThreeWay checks that each of three parties hears the other two.
func expectThreeWay(r *rig.Rig, centre, phone, other rig.Voice) {
	r.T.Helper()
	for voice, hz := range map[rig.Voice]float64{centre: rig.CentreHz, phone: rig.PhoneHz, other: otherHz} {
		voice.Heard().Reset()
		voice.Say(audiocheck.Tone(hz))
	}
	r.Hears(centre.Heard(), rig.PhoneHz, otherHz)
	r.Hears(phone.Heard(), rig.CentreHz, otherHz)
	r.Hears(other.Heard(), rig.CentreHz, rig.PhoneHz)
}

func pressKey(r *rig.Rig, by rig.Voice, key string) {
	r.T.Helper()
	tones, err := media.DTMF(key)
	r.Must(err)
	by.Say(tones)
}

// expectReport checks how far a trigger's report has come with its first destination.
func expectReport(r *rig.Rig, trigger string, want report.State) {
	r.T.Helper()
	r.Pass(100 * time.Millisecond)
	episodes := r.Adapter.Reporter().Status()[0].Episodes
	i := slices.IndexFunc(episodes, func(e report.Episode) bool { return e.Trigger == trigger })
	if i < 0 || episodes[i].Destinations[0].State != want {
		r.T.Fatalf("the reports are %+v, want that of %s %s", episodes, trigger, want)
	}
}

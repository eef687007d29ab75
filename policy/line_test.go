package policy

import (
	"slices"
	"testing"
)

func mustStep(t *testing.T, line *Line, event Event) []Action {
	t.Helper()
	actions, err := line.Step(epoch, event)
	if err != nil {
		t.Fatalf("%#v: %v", event, err)
	}
	return actions
}

// deskLine returns a line of one channel, with the phone "desk" attached.
func deskLine(t *testing.T, pool *Pool, wake func()) *Line {
	t.Helper()
	config := testConfig()
	config.Phones, config.Channels, config.Pool, config.Wake = []Phone{{Name: "desk"}}, 1, pool, wake
	line := New(config)
	mustStep(t, line, Plugged{"desk"})
	return line
}

func TestKindIsUrgentWithTheCentreOrADestination(t *testing.T) {
	for kind, want := range map[Kind]bool{
		EmergencyCall: true, ReportCall: true, MarkedCallback: true, MarkedCall: true,
		Callback: false, OrdinaryCall: false, ExtensionCall: false, ServiceCall: false, SummonsCall: false,
	} {
		if got := kind.Urgent(); got != want {
			t.Errorf("%s: got %v", kind, got)
		}
	}
}

func TestLineNamesThePhoneThatDialled(t *testing.T) {
	want := Place{Call: 1, Number: "119", Kind: EmergencyCall, Rank: CentreRank, Phone: "desk"}
	if got := mustStep(t, deskLine(t, nil, nil), Dialled{"desk", "119"}); !slices.Contains(got, Action(want)) {
		t.Errorf("got %+v, want %+v among them", got, want)
	}
}

func TestLineRefusesAReportWithoutANumber(t *testing.T) {
	if actions, err := deskLine(t, nil, nil).Step(epoch, Report{}); err == nil || len(actions) > 0 {
		t.Errorf("got %+v, %v", actions, err)
	}
}

func TestPoolWakesOnlyALineThatIsNotAtWork(t *testing.T) {
	var woken []string
	pool := new(Pool)
	office := deskLine(t, pool, func() { woken = append(woken, "office") })
	lobby := deskLine(t, pool, func() { woken = append(woken, "lobby") })
	mustStep(t, office, Dialled{"desk", "0355550123"})
	mustStep(t, lobby, Dialled{"desk", "119"})
	mustStep(t, office, Tick{})
	mustStep(t, office, Freed{1})
	if want := []string{"office", "lobby"}; !slices.Equal(woken, want) {
		t.Errorf("woke %v, want %v", woken, want)
	}
}

// The line has no Wake, so its person dials before it has heard of the eviction.
func TestPoolLetsNobodyJoinAReportThatHasLostItsChannel(t *testing.T) {
	pool := new(Pool)
	office, lobby := deskLine(t, pool, nil), deskLine(t, pool, nil)
	mustStep(t, office, Report{To: []string{"0355550160"}})
	mustStep(t, lobby, Dialled{"desk", "119"})
	got := mustStep(t, office, Dialled{"desk", "0355550160"})
	if want := (Serve{"desk", Service{Tone: BusyTone}}); !slices.Contains(got, Action(want)) {
		t.Errorf("got %+v, want %+v among them", got, want)
	}
}

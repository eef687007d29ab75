package report

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/policy"
)

func TestNoDestinationHoldsUpAnother(t *testing.T) {
	run(t, Plan{}, "slow 201 mail hook", func(r *rig) {
		r.setDown("mail", true)
		r.press()
		r.saw("call 201", "hook button")
		r.setDown("mail", false)
		r.wait(retryPause)
		r.saw("mail button")
	})
}

func TestInOrderMovesOnAfterAFailureOrAHeadStart(t *testing.T) {
	run(t, Plan{InOrder: true}, "201 slow mail hook", func(r *rig) {
		r.setDown("mail", true)
		r.press()
		r.saw("call 201")
		r.reach(policy.ReportRedialling)
		r.wait(headStart - time.Second)
		r.saw()
		r.wait(time.Second)
		r.saw("hook button")
	})
}

func TestASecondPressCountsOnceTheCallIsOver(t *testing.T) {
	run(t, Plan{}, "slow 201", func(r *rig) {
		r.press()
		r.press()
		r.saw("call 201")
		r.reach(policy.ReportDelivered)
		r.press()
		r.saw("call 201")
	})
}

func TestAChatteringSensorReportsOnceEvenAcrossARestart(t *testing.T) {
	run(t, Plan{Hold: time.Minute}, "hook", func(r *rig) {
		r.sense("smoke", Accepted)
		for range 10 {
			r.wait(25 * time.Second)
			r.crash(25 * time.Second)
			r.sense("smoke", Repeated)
		}
		r.saw("hook smoke")
		r.wait(time.Minute)
		r.sense("smoke", Accepted)
		r.saw("hook smoke")
	})
}

func TestEveryTriggerGoesToTheLineAtOnce(t *testing.T) {
	run(t, Plan{}, "201", func(r *rig) {
		r.sense("smoke", Accepted)
		r.sense("heat", Accepted)
		r.press()
		r.sense("smoke", Repeated)
		r.saw("call 201", "call 201", "call 201")
	})
}

func TestTheHighestCallStartsFirst(t *testing.T) {
	run(t, Plan{}, "201 202 119", func(r *rig) {
		r.press()
		if got, want := r.take(&r.log), []string{"call 119", "call 201", "call 202"}; !slices.Equal(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}

func TestOnlyAPersonsRepeatedSignalSpeaksToTheWindow(t *testing.T) {
	for trigger, want := range map[policy.Trigger]int{policy.ByPerson: 4, policy.BySensor: 3} {
		run(t, Plan{Trigger: trigger}, "201", func(r *rig) {
			r.sense("smoke", Accepted)
			r.sense("smoke", Repeated)
			r.press()
			r.press()
			if len(r.expected) != want {
				t.Errorf("trigger %d: the window was told %v", trigger, r.expected)
			}
		})
	}
}

func TestAConversationCallsOffOnlyTheRepeatsThatItSpeaksFor(t *testing.T) {
	for name, c := range map[string]struct {
		stage   policy.ReportStage
		contact policy.Contacted
		again   []string
	}{
		"a relative":            {policy.ReportDelivered, policy.Contacted{Number: "+81355550160", Rank: policy.OtherReportRank}, []string{"call 119"}},
		"the centre":            {policy.ReportDelivered, policy.Contacted{Number: "119", Rank: policy.CentreRank}, nil},
		"a stranger":            {policy.ReportDelivered, policy.Contacted{Rank: policy.UnknownCallerRank}, nil},
		"a tester":              {policy.ReportDelivered, policy.Contacted{Rank: policy.RehearsalRank}, []string{"call 119", "call 0355550160"}},
		"the centre, unreached": {policy.ReportFailed, policy.Contacted{Number: "119", Rank: policy.CentreRank}, []string{"call 0355550160"}},
		"a stranger, unreached": {policy.ReportFailed, policy.Contacted{Rank: policy.UnknownCallerRank}, []string{"call 119", "call 0355550160"}},
	} {
		t.Run(name, func(t *testing.T) {
			run(t, Plan{AgainAfter: time.Minute}, "119 0355550160", func(r *rig) {
				r.press()
				r.saw("call 119", "call 0355550160")
				r.reach(c.stage)
				r.Contacted("lobby", c.contact)
				r.wait(time.Second)
				r.crash(time.Minute)
				r.saw(c.again...)
			})
		})
	}
}

func TestACallbackSettlesAReportThatWasStoredWithoutItsNumber(t *testing.T) {
	run(t, Plan{AgainAfter: time.Minute}, "201 202", func(r *rig) {
		r.Close()
		now := time.Now().Format(time.RFC3339)
		r.store.Put(bucket, "lobby", []byte(strings.ReplaceAll(`{"version":1,"episodes":[{"trigger":"button","accepted":"NOW","sensed":"NOW","tasks":[
			{"destination":"201","state":"delivered","since":"NOW"},{"destination":"202","state":"failed","since":"NOW"}]}]}`, "NOW", now)))
		r.start()
		r.Contacted("lobby", policy.Contacted{Number: "201", Rank: policy.MainReportRank})
		r.wait(time.Minute)
		r.saw("call 202")
	})
}

func TestATalkWithOneNumberCallsOffNoRepeatToTheNext(t *testing.T) {
	run(t, Plan{AgainAfter: time.Minute}, "201", func(r *rig) {
		r.press()
		r.saw("call 201")
		r.Contacted("lobby", policy.Contacted{Number: "201", Rank: policy.MainReportRank})
		r.wait(time.Second)
		r.locked(func() { r.calls[r.last].To[0] = "119" }) // the line goes on through the list
		r.reach(policy.ReportFailed)
		r.wait(time.Minute)
		r.saw("call 119")
	})
}

func TestATalkThatWasCutShortDeliversNoCancelledReport(t *testing.T) {
	for stage, want := range map[policy.ReportStage]State{policy.ReportTalking: Delivered, policy.ReportRedialling: Cancelled} {
		run(t, Plan{}, "201", func(r *rig) {
			r.press()
			r.reach(policy.ReportTalking)
			r.reach(stage)
			if err := r.Cancel("lobby"); err != nil {
				t.Fatal(err)
			}
			if got := r.Status()[0].Episodes[0].Destinations[0].State; got != want {
				t.Errorf("cancelled while %s, it is %s, want %s", stage, got, want)
			}
		})
	}
}

func TestGivingUpIsLoudAndLiftsTheHold(t *testing.T) {
	run(t, Plan{Hold: time.Hour}, "201 mail hook", func(r *rig) {
		r.setDown("mail", true)
		r.sense("smoke", Accepted)
		r.wait(retryTime - time.Second)
		r.saw("call 201", "hook smoke")
		r.wait(retryPause)
		r.alarmed("smoke did not reach mail: refused")
		r.saw("hook smoke mail")
		r.setDown("mail", false)
		r.reach(policy.ReportFailed)
		r.saw("hook smoke 201", "mail smoke 201")
		r.sense("smoke", Accepted)
	})
}

func TestReportsAgainUntilACallbackComes(t *testing.T) {
	run(t, Plan{AgainAfter: time.Minute}, "201 hook", func(r *rig) {
		r.press()
		r.saw("call 201", "hook button")
		for range maxRepeats {
			r.reach(policy.ReportDelivered)
			r.crash(59 * time.Second)
			r.saw()
			r.wait(time.Second)
			r.saw("call 201")
			r.alarmed("no callback")
		}
		r.reach(policy.ReportDelivered)
		r.wait(time.Hour)
		r.saw()

		for _, settle := range []func(){
			func() { r.reach(policy.ReportCalledBack) },
			func() { _ = r.Cancel("lobby") },
			func() { r.Contacted("lobby", policy.Contacted{Number: "201", Rank: policy.MainReportRank}) },
		} {
			r.press()
			r.saw("call 201", "hook button")
			settle()
			r.reach(policy.ReportDelivered)
			r.wait(time.Hour)
			r.saw()
		}
	})
}

func TestARestartResumesWhatIsUnfinishedUnlessItIsOld(t *testing.T) {
	run(t, Plan{}, "201 hook", func(r *rig) {
		r.press()
		r.saw("call 201", "hook button")
		r.reload()
		r.saw()
		r.crash(maxAge - time.Minute)
		r.saw("call 201")
		r.crash(maxAge + time.Minute)
		r.saw("hook button 201")
		r.alarmed("too long to resume")
		if got := r.Status()[0].Episodes[0]; got.Active || got.Destinations[0].State != Expired {
			t.Errorf("the status is %+v", got)
		}
	})
}

func TestALineThatLeavesStopsAndKeepsItsRecord(t *testing.T) {
	run(t, Plan{}, "201", func(r *rig) {
		r.press()
		r.Configure(nil)
		if r.reach(policy.ReportDelivered) != 0 || r.Press("lobby") == nil {
			t.Error("the line is still served")
		}
		r.reload()
		r.saw("call 201", "call 201")
	})
}

func TestARemovedSensorsReportOutlivesAReloadAndIsFlaggedAtARestart(t *testing.T) {
	run(t, Plan{}, "mail", func(r *rig) {
		r.setDown("mail", true)
		r.sense("smoke", Accepted)
		r.plans = nil
		r.reload()
		r.wait(time.Minute)
		if !r.Status()[0].Episodes[0].Active {
			t.Error("the reload dropped the report")
		}
		r.crash(0)
		r.alarmed("no longer configured")
	})
}

func TestAutomaticReportingStaysOffAndSparesTheButton(t *testing.T) {
	run(t, Plan{}, "hook", func(r *rig) {
		r.SetAutomatic("lobby", false, "a test")
		r.crash(time.Hour)
		r.sense("smoke", Ignored)
		r.press()
		r.saw("hook button")
		r.SetAutomatic("lobby", true, "a test")
		r.sense("smoke", Accepted)
	})
}

func FuzzNoStoredRecordDisablesTheButton(f *testing.F) {
	for _, seed := range []string{
		"", `{"version":2}`, `{"version":1,"episodes":[null]}`, `{"version":1,"episodes":[{"tasks":[null]}]}`,
		`{"version":1,"episodes":[{"trigger":"button","tasks":[{"destination":"gone","state":"trying"}]}]}`,
		`{"version":1,"episodes":[{"trigger":"smoke","tasks":[{"destination":"201","state":"trying","since":"2000-01-01T00:00:00Z"}]}]}`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, stored []byte) {
		run(t, Plan{}, "201", func(r *rig) {
			r.store.Put(bucket, "lobby", stored)
			r.crash(0)
			if r.press(); r.reach(policy.ReportDelivered) == 0 {
				t.Error("no call was placed")
			}
		})
	})
}

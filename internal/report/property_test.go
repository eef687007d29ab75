package report

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ata/ata/policy"
)

// ledger is what accepted reports are still owed, judged from outside the
// reporter: by what the servers and the line saw, and by the alarms.
type ledger struct {
	*rig
	owed map[string]bool // "destination trigger"
}

// Each trigger has a number of its own, so that a call shows whose it is.
var ownNumber = map[string]string{Button: "201", "smoke": "202", "heat": "203"}

func TestNoOrderOfEventsLosesAnAcceptedReport(t *testing.T) {
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 0))
		plan := Plan{InOrder: seed%2 == 0, Hold: time.Minute, AgainAfter: time.Duration(seed%3) * time.Minute}
		run(t, plan, "mail hook", func(r *rig) {
			for trigger, number := range ownNumber {
				own, voice := r.plans[trigger], Destination{Name: number, Voice: true}
				voice.Call.To = []string{number, "200"}
				own.Destinations = slices.Insert(slices.Clone(own.Destinations), int(seed%3), voice)
				r.plans[trigger] = own
			}
			r.reload()
			l := ledger{r, map[string]bool{}}
			for range 40 {
				l.step(random)
				l.settle()
			}
			r.locked(func() { clear(r.down) })
			for range 20 {
				r.wait(headStart)
				l.finishCalls(policy.ReportDelivered)
				l.settle()
			}
			if len(l.owed) > 0 {
				t.Fatalf("seed %d lost %v", seed, l.owed)
			}
		})
	}
}

func (l ledger) step(random *rand.Rand) {
	switch n := random.IntN(20); {
	case n < 2:
		if e := l.episodeOf(Button); !slices.ContainsFunc(e.Destinations, func(p Progress) bool {
			return p.Name == ownNumber[Button] && (p.State == Waiting || p.State == Trying)
		}) {
			l.owe(Button)
		}
		l.press()
	case n < 6:
		sensor := []string{"smoke", "heat"}[n%2]
		if outcome, _ := l.Sense("lobby", sensor, Cause{}); outcome == Accepted {
			l.owe(sensor)
		}
	case n < 9:
		l.setDown([]string{"mail", "hook", "line"}[n-6], random.IntN(2) == 0)
	case n < 11:
		l.finishCalls([]policy.ReportStage{policy.ReportDelivered, policy.ReportFailed}[n-9])
	case n < 13:
		l.reach([]policy.ReportStage{policy.ReportRedialling, policy.ReportCancelled}[n-11])
	case n < 15:
		l.crash(time.Duration(random.ExpFloat64() * float64(10*time.Minute)))
	case n == 15:
		l.reload()
	case n == 16 && random.IntN(4) == 0:
		_ = l.Cancel("lobby")
		clear(l.owed)
	default:
		l.wait(time.Duration(random.ExpFloat64() * float64(time.Minute)))
	}
}

func (l ledger) episodeOf(trigger string) Episode {
	for _, line := range l.Status() {
		if i := slices.IndexFunc(line.Episodes, func(e Episode) bool { return e.Trigger == trigger }); i >= 0 {
			return line.Episodes[i]
		}
	}
	return Episode{}
}

func (l ledger) owe(trigger string) {
	for _, destination := range []string{"mail", "hook", ownNumber[trigger]} {
		l.owed[destination+" "+trigger] = true
	}
}

// finishCalls ends every call. The line raises its own alarm for a failure.
func (l ledger) finishCalls(stage policy.ReportStage) {
	l.locked(func() {
		for _, call := range l.calls {
			for trigger, number := range ownNumber {
				if call.To[0] == number {
					l.pay(number, trigger)
				}
			}
		}
	})
	l.reach(stage)
}

func (l ledger) pay(destination, trigger string) { delete(l.owed, destination+" "+trigger) }

func (l ledger) settle() {
	synctest.Wait()
	for _, seen := range l.take(&l.log) {
		delete(l.owed, seen)
	}
	for _, alarm := range l.take(&l.alarms) {
		if words := strings.Fields(alarm); strings.Contains(alarm, "did not reach") && strings.HasPrefix(alarm, "the report of") {
			l.pay(strings.TrimSuffix(words[7], ":"), words[3])
		}
	}
}

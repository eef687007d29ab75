package announce

import (
	"fmt"
	"log/slog"
	"os"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/quake"
	"github.com/ata/ata/internal/store"
	"github.com/ata/ata/internal/testenv"
)

// rig is an announcer on a simulated clock, with an exchange that takes notes.
type rig struct {
	*Announcer
	t        *testing.T
	store    *store.Store
	settings Settings
	summoned []exchange.Summons
}

func (r *rig) Publish(exchange.Event) {}

func (r *rig) Summon(s exchange.Summons) func() {
	r.summoned = append(r.summoned, s)
	return func() {}
}

func simulate(t *testing.T, story func(*rig)) {
	synctest.Test(t, func(t *testing.T) {
		r := &rig{t: t, store: store.Memory(), settings: Settings{
			Place: quake.Settings{Area: "here"}, MinIntensity: quake.Class3, MaxAge: 3 * time.Minute,
			Hold: 30 * time.Minute, Ports: []string{"desk"},
		}}
		r.restart()
		story(r)
	})
}

func (r *rig) restart() {
	r.Announcer = New(r, r.store, slog.New(slog.DiscardHandler))
	r.Configure(&r.settings)
}

func stamp(t time.Time) string { return t.Format(time.RFC3339) }

// message is a report issued now, whose wave arrives after some seconds.
func message(event string, serial, scale, seconds int, more string) string {
	return fmt.Sprintf(`{"code":556,%s"issue":{"eventId":%q,"serial":"%d","time":%q},
		"areas":[{"name":"here","scaleFrom":%d,"scaleTo":%[5]d,"kindCode":"10","arrivalTime":%q}]}`,
		more, event, serial, stamp(time.Now()), scale, stamp(time.Now().Add(time.Duration(seconds)*time.Second)))
}

const cancelled = `"cancelled":true,`

func (r *rig) send(text string, want Verdict) Outcome { r.t.Helper(); return r.post(text, false, want) }

func (r *rig) post(text string, drill bool, want Verdict) Outcome {
	r.t.Helper()
	receipt, err := r.Accept([]byte(text), drill)
	if err != nil {
		r.t.Fatal(err)
	}
	last := receipt.Reports[len(receipt.Reports)-1]
	if last.Verdict != want {
		r.t.Fatalf("got %+v, want %s", last, want)
	}
	return last
}

// shown requires the calls since it was last asked to have had these display names.
func (r *rig) shown(want ...string) {
	r.t.Helper()
	var got []string
	for _, s := range r.summoned {
		got = append(got, s.From.Name)
	}
	if r.summoned = nil; !slices.Equal(got, want) {
		r.t.Fatalf("the phones showed %q, want %q", got, want)
	}
}

func (r *rig) holds(want time.Duration) {
	r.t.Helper()
	if got := max(0, time.Until(r.HoldUntil())); got != want {
		r.t.Fatalf("the hold has %v to run, want %v", got, want)
	}
}

// sample reads a real message, and lets the clock run on to its time of issue.
func (r *rig) sample(name string) string {
	r.t.Helper()
	raw, err := os.ReadFile(testenv.Sample(r.t, name))
	if err != nil {
		r.t.Fatal(err)
	}
	reports, err := quake.Parse(raw)
	if err != nil {
		r.t.Fatal(err)
	}
	time.Sleep(time.Until(reports[0].Issued))
	return string(raw)
}

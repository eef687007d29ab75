package demo

import (
	"context"
	"log/slog"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"github.com/ata/ata/internal/handset"
	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
)

func TestMain(m *testing.M) {
	testenv.AllowParallel(16)
	goleak.VerifyTestMain(m)
}

func options(t *testing.T, strategy policy.Strategy) Options {
	return Options{Strategy: strategy, Logger: slog.New(slog.NewTextHandler(t.Output(), nil))}
}

func TestEveryStrategyGetsThrough(t *testing.T) {
	t.Parallel()
	// No IR can be recognised sooner, in milliseconds.
	for strategy, earliest := range map[policy.Strategy]float64{policy.Direct: 0, policy.Fast: 2000, policy.Display: 2000, policy.Wait: 6000} {
		t.Run(string(strategy), func(t *testing.T) {
			t.Parallel()
			getsThrough(t, strategy, earliest)
		})
	}
}

func getsThrough(t *testing.T, strategy policy.Strategy, earliest float64) {
	var words strings.Builder
	narrator := &Narrator{Out: &words, Strategy: strategy}
	o := options(t, strategy)
	o.OnEntry = narrator.Entry
	got, err := Run(t.Context(), o)
	if err != nil {
		t.Fatalf("%v\n%s", err, &words)
	}
	if !got.Passed || !got.AudioToCentre || !got.AudioToHandset || got.CallerID != "119" || got.AnswerMillis <= earliest {
		t.Errorf("%+v", got)
	}
	narrator.Conclude(got)
	rest := words.String()
	for _, want := range []string{
		"1. The report", "answers a call to 119", "hears the stored message", "hangs up after the message",
		"2. The callback (" + string(strategy), "gets CAR", `decodes "119"`, "gets IR", "no modem noise",
		"3. The same callback", "hears modem noise", "gives up 7 s after", "audio verified both ways",
	} {
		var found bool
		if _, rest, found = strings.Cut(rest, want); !found {
			t.Fatalf("%q is missing or out of order in\n%s", want, &words)
		}
	}
}

type deadMicrophone struct{ telephone }

func (deadMicrophone) Say(media.Source) {}

func TestDeadMicrophoneFails(t *testing.T) {
	t.Parallel()
	got, err := run(t.Context(), options(t, policy.Direct), func(ctx context.Context, o handset.Options) (telephone, error) {
		phone, err := attachHandset(ctx, o)
		return deadMicrophone{phone}, err
	})
	if err == nil || got.Passed || got.AudioToCentre || !got.AudioToHandset || !strings.Contains(got.Error, "audio from the red phone") {
		t.Errorf("%+v, error %v", got, err)
	}
}

func TestDeadEarpieceFails(t *testing.T) {
	t.Parallel()
	got, err := run(t.Context(), options(t, policy.Direct), func(ctx context.Context, o handset.Options) (telephone, error) {
		o.Ear = nil
		return attachHandset(ctx, o)
	})
	if err == nil || got.Passed || !got.AudioToCentre || got.AudioToHandset || !strings.Contains(got.Error, "audio from the centre") {
		t.Errorf("%+v, error %v", got, err)
	}
}

func TestInterruptionStopsEverything(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	o := options(t, policy.Wait)
	o.OnEntry = func(e Entry) {
		if e.Part == Callback {
			interrupt()
		}
	}
	if got, _ := Run(ctx, o); got.Error != "interrupted" {
		t.Errorf("%+v", got)
	}
}

func TestConventionalLineFailsOnlyThePhoneThatAnswersCAR(t *testing.T) {
	if got := callConventionally(new(timeline), false); !got.HeardModem || got.HeardIR || got.FailedAt < 7 || got.FailedAt > 9 {
		t.Errorf("a plain phone: %+v", got)
	}
	if got := callConventionally(new(timeline), true); !got.HeardIR || got.FailedAt != 0 {
		t.Errorf("a caller-ID phone: %+v", got)
	}
}

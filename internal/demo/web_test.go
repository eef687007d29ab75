package demo

import (
	"context"
	"log/slog"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/policy"
)

func TestWebDrillIsAnnouncedAndNothingIsLeft(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	w, err := StartWeb(ctx, WebOptions{Strategy: policy.Direct, Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		t.Fatal(err)
	}
	if !strings.HasPrefix(w.Link(), "http://127.0.0.1:") {
		t.Errorf("the link is %s", w.Link())
	}
	if err := w.Drill(ctx); err != nil {
		t.Error(err)
	}
	for !w.stations[0].lifted.Load() && ctx.Err() == nil {
		<-time.After(10 * time.Millisecond)
	}
	if ctx.Err() != nil {
		t.Error("no station answered the drill")
	}
	if err := w.Close(); err != nil {
		t.Error(err)
	}
	if _, err := os.Stat(w.dir); err == nil {
		t.Errorf("%s is left", w.dir)
	}
}

package report_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ata/ata/internal/report"
)

func TestMergeLosesNoUnfinishedReport(t *testing.T) {
	stored := func(trigger string, minute int, state report.State) string {
		return fmt.Sprintf(`{"version":1,"episodes":[{"trigger":%q,"accepted":"2026-01-01T00:0%d:00Z","tasks":[{"state":%q}]}]}`, trigger, minute, state)
	}
	for name, c := range map[string]struct{ one, other, want string }{
		"an earlier one that is unfinished": {stored("button", 1, report.Trying), stored("button", 2, report.Delivered), "trying"},
		"one that either side has finished": {stored("button", 1, report.Trying), stored("button", 1, report.Delivered), "delivered"},
		"the later of two finished":         {stored("button", 1, report.Failed), stored("button", 2, report.Delivered), "delivered"},
		"another trigger's":                 {stored("smoke", 1, report.Waiting), stored("button", 2, report.Trying), "waiting"},
		"the one that can be read":          {"{", stored("button", 1, report.Waiting), "waiting"},
	} {
		for _, sides := range [][2]string{{c.one, c.other}, {c.other, c.one}} {
			if got := string(report.Merge([]byte(sides[0]), []byte(sides[1]))); !strings.Contains(got, c.want) {
				t.Errorf("%s is not kept: %s", name, got)
			}
		}
	}
}

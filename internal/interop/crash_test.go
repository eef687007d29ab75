//go:build unix

package interop

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/ata/ata/policy"
)

func TestAnAcceptedReportSurvivesAKill(t *testing.T) {
	t.Parallel()
	centre := newSIPp(t)
	a := serveTrunk(t, centre)
	a.report(lobby) // nobody listens at the centre's address yet
	eventually(t, "the report to be on disk", func() error { return a.stored(`"state":"trying"`) })
	a.kill()

	taking := centre.play("take-report", pcmu.args()...)
	a.serve()
	taking.wantExit(0)
	a.await(lobby, "the resumed report's delivery", func(l lineStatus) bool {
		return l.Report != nil && l.Report.Stage == policy.ReportDelivered && l.WindowUntil != nil
	})
}

// stored checks that a file of the state folder holds text.
func (a *ata) stored(text string) error {
	files, _ := filepath.Glob(filepath.Join(a.dir, "state", "*"))
	for _, file := range files {
		if data, _ := os.ReadFile(file); bytes.Contains(data, []byte(text)) {
			return nil
		}
	}
	return os.ErrNotExist
}

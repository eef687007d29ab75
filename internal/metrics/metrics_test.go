package metrics_test

import (
	"bytes"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ata/ata/internal/cluster"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/metrics"
	"github.com/ata/ata/internal/quake/feed"
	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/policy"
)

const (
	rules  = "../../deploy/prometheus/"
	manual = "../../docs/monitoring.md"
	red    = `{line="lobby",port="red",role="dedicated"}`
)

// lobby returns the metrics of one line, whose status the test may change.
func lobby() (*metrics.Metrics, *exchange.LineStatus) {
	lines := []exchange.LineStatus{{Name: "lobby", Ports: []exchange.PortStatus{{Name: "red", Role: "dedicated"}}}}
	return metrics.New(func() exchange.Status { return exchange.Status{Lines: lines} }), &lines[0]
}

func scrape(m http.Handler) string {
	w := httptest.NewRecorder()
	m.ServeHTTP(w, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	return w.Body.String()
}

func expect(t *testing.T, m http.Handler, samples ...string) {
	t.Helper()
	page := scrape(m)
	for _, sample := range samples {
		if !strings.Contains(page, "\n"+sample+"\n") {
			t.Fatalf("no %s in:\n%s", sample, page)
		}
	}
}

func TestCountersStartAtZeroAndCount(t *testing.T) {
	m, _ := lobby()
	counters := []string{
		`ata_report_failures_total{line="lobby"}`, `ata_alarms_total{line="lobby"}`, `ata_reports_total{outcome="failed"}`,
		`ata_calls_total{kind="callback",outcome="answered"}`, `ata_calls_total{kind="report",outcome="unanswered"}`,
		`ata_callback_answer_seconds_bucket{le="4"}`, "ata_rtp_packets_lost_total",
	}
	for _, counter := range counters {
		expect(t, m, counter+" 0")
	}
	for _, stage := range []policy.ReportStage{policy.ReportDialling, policy.ReportFailed} {
		m.Observe(exchange.Event{Line: "lobby", Kind: exchange.ReportProgress, Detail: string(stage)})
	}
	m.Observe(exchange.Event{Line: "lobby", Kind: exchange.Alarm})
	now := time.Now()
	m.Record(exchange.Record{Kind: policy.ReportCall})
	m.Record(exchange.Record{Kind: policy.Callback, Started: now, Answered: new(now.Add(3 * time.Second)), Received: 99, Lost: 1})
	m.Reloaded(false)
	for _, counter := range counters {
		expect(t, m, counter+" 1")
	}
	expect(t, m, "ata_callback_answer_seconds_sum 3", "ata_rtp_packets_received_total 99", "ata_config_last_reload_successful 0")
}

func TestTimeOffHook(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m, line := lobby()
		after := func(wait time.Duration, offHook bool, want string) {
			t.Helper()
			line.Ports[0].OffHook = offHook
			time.Sleep(wait)
			expect(t, m, "ata_port_off_hook_seconds"+red+" "+want)
		}
		m.Observe(exchange.Event{Kind: exchange.PortLifted, Port: "red", Time: time.Now()})
		after(time.Minute, true, "60")
		after(time.Minute, false, "0")
		after(time.Minute, true, "0") // no event: counted from this scrape
		after(time.Minute, true, "60")
		m.Observe(exchange.Event{Kind: exchange.PortLifted, Port: "red", Time: time.Now()})
		after(time.Second, true, "1")
	})
}

func TestRulesAndManualNameRealMetrics(t *testing.T) {
	m, _ := lobby()
	m.WatchFeeds(func() []feed.State { return []feed.State{{Name: "local"}} })
	m.WatchCluster(func() cluster.Status { return cluster.Status{} }, func() uint64 { return 0 })
	var exported []string
	for _, match := range regexp.MustCompile(`# TYPE (ata_\w+)`).FindAllStringSubmatch(scrape(m), -1) {
		exported = append(exported, match[1])
	}
	for _, file := range []string{rules + "alerts.yml", manual} {
		text, err := os.ReadFile(file)
		named := regexp.MustCompile(`\bata_\w+`).FindAllString(string(text), -1)
		if len(named) == 0 {
			t.Fatalf("%s names no metric: %v", file, err)
		}
		for _, name := range named {
			if !slices.Contains(exported, name) {
				t.Errorf("%s names %s, which is not exported", file, name)
			}
		}
		for _, name := range exported {
			if file == manual && !slices.Contains(named, name) {
				t.Errorf("%s lacks %s", file, name)
			}
		}
	}
}

func TestPromtoolAgrees(t *testing.T) {
	promtool := testenv.Program(t, "promtool")
	m, _ := lobby()
	for _, args := range [][]string{{"check", "metrics"}, {"test", "rules", "alerts_test.yml"}} {
		cmd := exec.CommandContext(t.Context(), promtool, args...)
		cmd.Dir, cmd.Stdin = rules, bytes.NewBufferString(scrape(m))
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Errorf("promtool %v: %v\n%s", args, err, out)
		}
	}
}

func BenchmarkScrape10000Lines(b *testing.B) {
	var status exchange.Status
	for i := range 10_000 {
		name := fmt.Sprint("line", i)
		status.Lines = append(status.Lines, exchange.LineStatus{Name: name, Ports: []exchange.PortStatus{{Name: name, Role: "dedicated"}}})
	}
	m := metrics.New(func() exchange.Status { return status })
	for b.Loop() {
		b.ReportMetric(float64(len(scrape(m))), "bytes/page")
	}
}

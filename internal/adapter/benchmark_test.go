package adapter_test

import (
	"testing"
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
)

// BenchmarkCallback measures, at the centre and over loopback, the time from
// sending the INVITE to the 200 OK, and to the first audio in each direction.
func BenchmarkCallback(b *testing.B) {
	for _, strategy := range []string{"direct", "fast", "display", "wait"} {
		b.Run(strategy, func(b *testing.B) {
			r := start(b, redAndDesk+"    emergency: {callback: {strategy: "+strategy+"}}\n")
			red := r.attach("red", false)
			r.rehearse("")
			red.lift()
			red.Say(audiocheck.Tone(phoneHz))
			var toAnswer, toCentre, toHandset, worst time.Duration
			for b.Loop() {
				desk := r.attach("desk", true)
				red.ear.Reset()
				sent := time.Now()
				call := r.callFrom("119")
				call.Say(audiocheck.Tone(centreHz))
				answer := r.awaitAnswer(call).Sub(sent)
				toAnswer, worst = toAnswer+answer, max(worst, answer)
				toCentre += r.hears(call.Heard(), phoneHz).Sub(sent)
				toHandset += r.hears(red.ear, centreHz).Sub(sent)
				call.HangUp()
				r.await(exchange.CallEnded, "")
				desk.Close()
			}
			mean := func(total time.Duration) float64 { return total.Seconds() * 1000 / float64(b.N) }
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(mean(toAnswer), "ms-to-200")
			b.ReportMetric(worst.Seconds()*1000, "ms-to-200-worst")
			b.ReportMetric(mean(toCentre), "ms-to-centre")
			b.ReportMetric(mean(toHandset), "ms-to-handset")
		})
	}
}

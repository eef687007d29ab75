package adapter_test

import (
	"testing"
	"time"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testutil/rig"
)

// BenchmarkCallback measures, at the centre and over loopback, the time from
// sending the INVITE to the 200 OK, and to the first audio in each direction.
func BenchmarkCallback(b *testing.B) {
	for _, strategy := range []string{"direct", "fast", "display", "wait"} {
		b.Run(strategy, func(b *testing.B) {
			r := rig.StartReal(b, rig.Lobby+redAndDesk+"    emergency: {callback: {strategy: "+strategy+"}}\n")
			red := r.Attach("red", false)
			r.Rehearse("")
			red.PickUp()
			red.Say(audiocheck.Tone(rig.PhoneHz))
			var toAnswer, toCentre, toHandset, worst time.Duration
			for b.Loop() {
				desk := r.Attach("desk", true)
				red.Heard().Reset()
				sent := time.Now()
				call := r.CallFrom("119")
				call.Say(audiocheck.Tone(rig.CentreHz))
				answer := r.AwaitAnswer(call).Sub(sent)
				toAnswer, worst = toAnswer+answer, max(worst, answer)
				toCentre += r.Hears(call.Heard(), rig.PhoneHz).Sub(sent)
				toHandset += r.Hears(red.Heard(), rig.CentreHz).Sub(sent)
				call.HangUp()
				r.Await(exchange.CallEnded, "")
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

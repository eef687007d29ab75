package phoneport

import (
	"slices"
	"testing"

	"github.com/ata/ata/media"
	"github.com/ata/ata/ringcadence"
)

// FuzzHook gives an office hook changes with any time stamps, among rings.
// Whatever came before, it must then notice a handset that stays up or down.
func FuzzHook(f *testing.F) {
	f.Add([]byte{0, 0, 30, 1, 9, 3, 0, 10, 2, 2, 0, 200}, int64(160))
	f.Add([]byte{2, 0, 9, 0, 255, 1, 1, 1, 0}, int64(1<<45))
	region, _ := ringcadence.Lookup("jp")
	f.Fuzz(func(t *testing.T, script []byte, scale int64) {
		const latestStamp = 1<<53 - 1 // that the port's socket lets through
		o, now := NewOffice(region), int64(0)
		pass := func(samples int64) {
			now += samples
			o.Advance(now)
			o.Frame(new(media.Frame))
		}
		for step := range slices.Chunk(script[:len(script)/3*3], 3) {
			switch stamp := int64(step[1]) * scale & latestStamp; step[0] % 4 {
			case 0, 1:
				o.Hook(step[0]%4 == 0, stamp)
			case 2:
				o.Ring(nil)
			case 3:
				o.StopRing()
			}
			pass(int64(step[2]) * media.FrameSamples / 4)
		}
		o.StopRing()
		for _, off := range []bool{false, true, false} {
			o.Hook(off, -1)
			if pass(30 * media.SampleRate); o.Lifted() != off {
				t.Fatalf("30 s after the hook went to %t, lifted is %t", off, !off)
			}
		}
	})
}

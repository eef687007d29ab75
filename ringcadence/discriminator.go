package ringcadence

// Pattern is what a [Discriminator] has recognised.
type Pattern uint8

// The parts of an incoming Number Display call.
const (
	None Pattern = iota
	CAR
	Modem
	IR
)

func (p Pattern) String() string {
	switch p {
	case CAR:
		return "CAR"
	case Modem:
		return "modem"
	case IR:
		return "IR"
	}
	return "none"
}

// irThreshold lies between the longest CAR pulse (600 ms) and IR's one second.
const irThreshold = 700 * ms

// Discriminator tells CAR, the modem and IR apart from what a line carries:
// ring edges and audio. Each method returns what its input completed, so every
// ring and every burst is reported once. The zero value is ready to use.
type Discriminator struct {
	ringing  bool
	since    int64
	reported bool
	modem    modemDetector
}

// Ring takes an edge of the ringing voltage. A ring that ends within 700 ms is
// CAR, however early an answer cut it short.
func (d *Discriminator) Ring(at int64, on bool) Pattern {
	if on == d.ringing {
		return None
	}
	if on {
		d.ringing, d.since, d.reported = true, at, false
		return None
	}
	found := d.Advance(at)
	d.ringing = false
	if !d.reported {
		return CAR
	}
	return found
}

// Advance returns IR as soon as the present ring has passed 700 ms.
func (d *Discriminator) Advance(now int64) Pattern {
	if !d.ringing || d.reported || now-d.since <= irThreshold {
		return None
	}
	d.reported = true
	return IR
}

// Hear takes line audio in pieces of any size. It returns Modem some 30 ms
// into the data of a V.23 burst.
func (d *Discriminator) Hear(samples []int16) Pattern {
	if d.modem.hear(samples) {
		return Modem
	}
	return None
}

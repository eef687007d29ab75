package ringcadence

// docs/regions.md says which of these figures are unconfirmed.
var regions = []*Region{{
	name: "jp", callerID: "ntt",
	ring:  cadence(1000, 2000),
	flash: flash{200, 600, 1200},
	plans: [toneCount]plan{
		Dial:       steady(sine(-19, 400)),
		Ringback:   beat(sine(-19, 400).modulated(16, 0.85), 1000, 2000),
		Busy:       beat(sine(-19, 400), 500, 500),
		Congestion: beat(sine(-19, 400), 500, 500),
		CallWaiting: {
			intro: beat(sine(-19, 400).modulated(16, 0.85), 500, 2000).loop,
			loop:  beat(sine(-19, 400), 50, 450, 50, 3450).loop,
		},
		Waiting: pip(400),
		Warning: preemption,
		Howler: {
			intro: []step{{3000, sine(-19, 400)}, {3000, sine(-14, 400)}, {3000, sine(-9, 400)}},
			loop:  steady(sine(-4, 400)).loop,
		},
	},
}, {
	name: "us", callerID: "bellcore",
	ring:  cadence(2000, 4000),
	flash: flash{200, 600, 1250},
	plans: [toneCount]plan{
		Dial:        steady(sine(-13, 350, 440)),
		Ringback:    beat(sine(-19, 440, 480), 2000, 4000),
		Busy:        beat(sine(-24, 480, 620), 500, 500),
		Congestion:  beat(sine(-24, 480, 620), 250, 250),
		CallWaiting: beat(sine(-13, 440), 300, 10000),
		Waiting:     pip(440),
		Warning:     preemption,
		Howler:      beat(sine(-10, 1400, 2060, 2450, 2600), 100, 100),
	},
}, {
	name: "uk", callerID: "bt",
	ring:  cadence(400, 200, 400, 2000),
	flash: flash{50, 100, 300},
	plans: [toneCount]plan{
		Dial:        steady(sine(-19, 350, 440)),
		Ringback:    beat(sine(-19, 400, 450), 400, 200, 400, 2000),
		Busy:        beat(sine(-19, 400), 375, 375),
		Congestion:  beat(sine(-19, 400), 400, 350, 225, 525),
		CallWaiting: beat(sine(-19, 400), 100, 4000),
		Waiting:     pip(400),
		Warning:     preemption,
		Howler:      steady(sweep(-6, 800, 3200)),
	},
}, {
	name: "de", callerID: "etsi",
	ring:  cadence(1000, 4000),
	flash: flash{75, 100, 400},
	plans: [toneCount]plan{
		Dial:        steady(sine(-16, 425)),
		Ringback:    beat(sine(-16, 425), 1000, 4000),
		Busy:        beat(sine(-16, 425), 480, 480),
		Congestion:  beat(sine(-16, 425), 240, 240),
		CallWaiting: beat(sine(-16, 425), 200, 200, 200, 5000),
		Waiting:     pip(425),
		Warning:     preemption,
		Howler:      beat(sine(-16, 425), 240, 240), // Germany has none: congestion goes on
	},
}, {
	name: "au", callerID: "bellcore",
	ring:  cadence(400, 200, 400, 2000),
	flash: flash{40, 100, 300},
	plans: [toneCount]plan{
		Dial:        steady(sine(-19, 413, 438)),
		Ringback:    beat(sine(-19, 413, 438), 400, 200, 400, 2000),
		Busy:        beat(sine(-16, 425), 375, 375),
		Congestion:  {loop: []step{{375, sine(-16, 425)}, pause(375), {375, sine(-26, 425)}, pause(375)}},
		CallWaiting: beat(sine(-16, 425), 200, 200, 200, 4400),
		Waiting:     pip(425),
		Warning:     preemption,
		Howler:      steady(sweep(-6, 1500, 3200)),
	},
}}

var car = cadence(500, 500)

const standardRing = "standard"

var distinctiveRings = []struct {
	name    string
	cadence Cadence
}{
	{"long-long", cadence(800, 400, 800, 4000)},
	{"short-short-long", cadence(400, 200, 400, 200, 800, 4000)},
	{"short-long-short", cadence(300, 200, 1000, 200, 300, 4000)},
	{"urgent", cadence(1000, 250)},
}

func steady(w wave) plan { return plan{loop: []step{{1000, w}}} }

// beat takes alternating on and off times in milliseconds.
func beat(w wave, spans ...int) (p plan) {
	for i := 0; i < len(spans); i += 2 {
		p.loop = append(p.loop, step{spans[i], w}, pause(spans[i+1]))
	}
	return p
}

func pip(hz int) plan { return beat(sine(-28, hz), 100, 4900) }

// No region has a tone for a pre-empted call, so all get one that is like no other.
var preemption = steady(sine(-16, 440, 620))

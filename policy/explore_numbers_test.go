package policy

import (
	"slices"
	"strings"
	"time"
)

// settings is a line's configuration, and the spellings of its emergency
// numbers as the manual gives them. It never changes.
type settings struct {
	Config
	// emergency gives the number for each spelling. Those in keyed can be
	// pressed, and those in whole come from a SIP phone.
	emergency    map[string]string
	keyed, whole []string
	// abroad is what a call to another country begins with.
	abroad string
}

func newSettings(config Config) *settings {
	n := config.Numbering
	s := &settings{Config: config, emergency: map[string]string{"urn:service:sos": n.Emergency[0]}, whole: []string{"urn:service:sos"}}
	leads := []string{"", n.Prefix, n.Withhold, n.Present}
	slices.Sort(leads)
	leads = slices.Compact(leads)
	country := map[string]string{"jp": "+81", "us": "+1", "uk": "+44", "au": "+61"}[n.Region]
	s.abroad = n.Prefix + map[string]string{"jp": "010", "us": "011", "uk": "00", "au": "0011"}[n.Region]
	for _, number := range n.Emergency {
		for _, lead := range leads {
			s.keyed = append(s.keyed, lead+number)
			s.emergency[lead+number] = number
		}
		s.whole = append(s.whole, number, number+"#", country+number)
		s.emergency[number+"#"], s.emergency[country+number] = number, number
	}
	if n.Region == "us" {
		s.keyed, s.emergency["1911"], s.emergency["9911"] = append(s.keyed, "1911", "9911"), "911", "911"
	}
	return s
}

func (s *settings) port(name string) *Phone {
	return &s.Phones[slices.IndexFunc(s.Phones, func(p Phone) bool { return p.Name == name })]
}

// seenKeys is what a person may be dialling.
type seenKeys struct {
	// start says whether the next key begins a number.
	start keyStart
	// runs holds the keys since each beginning, if they could call for help.
	runs    []keyRun
	lastKey time.Time
}

type keyRun struct {
	keys  string
	start keyStart
}

type keyStart uint8

const (
	midNumber   keyStart = iota
	waryStart            // after a change of tone, or 4 s of quiet
	likelyStart          // after keys that were all for help, and then a # or another call
	firmStart            // after the hook or a flash
)

func (k *seenKeys) press(s *settings, key byte, now time.Time) {
	runs := k.runs
	if k.start != midNumber {
		runs = append(runs, keyRun{"", k.start})
	}
	*k = seenKeys{lastKey: now}
	for _, run := range runs {
		run.keys += string(key)
		begins := func(keys string) bool { return strings.HasPrefix(keys, run.keys) || run.keys == keys+"#" }
		if slices.ContainsFunc(s.keyed, begins) || slices.ContainsFunc(s.Numbering.ReportTo, begins) {
			k.runs = append(k.runs, run)
		}
	}
	switch { // what follows a # is not the middle of that number
	case key != '#':
	case len(k.runs) > 0:
		k.start = likelyStart
	default:
		k.start = waryStart
	}
}

func (k *seenKeys) passTime(now time.Time) {
	switch quiet := now.Sub(k.lastKey); {
	case k.lastKey.IsZero() || quiet < 4*time.Second:
	case len(k.runs) == 0 || quiet > 10*time.Second:
		*k = seenKeys{start: max(k.start, waryStart)}
	default:
		k.start = max(k.start, waryStart)
	}
}

// spell reports whether the keys call a number by now.
func (k *seenKeys) spell(s *settings, number string, now time.Time) bool {
	return slices.ContainsFunc(k.runs, func(run keyRun) bool {
		sure := (run.start >= likelyStart && !strings.HasPrefix(s.abroad, run.keys)) || strings.HasSuffix(run.keys, "#") || now.Sub(k.lastKey) >= 2*time.Second
		return sure && number != "" && s.emergency[strings.TrimSuffix(run.keys, "#")] == number
	})
}

// dials reports whether a person has just dialled an emergency number, in any way.
func (o *observer) dials(s *step, p *seenPhone, number string) bool {
	dialled, _ := s.event.(Dialled)
	return (p == s.actor && o.emergency[dialled.Number] == number) || p.spell(o.settings, number, o.now) ||
		(o.emergency[o.port(p.name).Hotline] == number && p.lastKey.IsZero())
}

// checkEmergencyCall holds no-false-call for a call that is being placed.
func (o *observer) checkEmergencyCall(s *step, a Place, number string) {
	if a.Phone == "" {
		if !slices.ContainsFunc(o.reports, func(r *seenReport) bool { return !r.rehearsal && slices.Contains(r.To, number) }) {
			o.breaks("no-false-call", "%s is called, and no real report names it", number)
		}
		return
	}
	p := o.phone(a.Phone)
	switch {
	case !p.lifted:
		o.breaks("no-false-call", "%s calls %s with nobody there", p.name, number)
	case o.dials(s, p, number):
	case s.ended != nil && s.ended.number == number && !s.ended.answered && p.served.Call == s.ended.id: // it is tried again
	case !o.redialUntil.IsZero() && o.redial == CutOff{p.name, number}:
	default:
		o.breaks("no-false-call", "%s calls %s, which nobody dialled", p.name, number)
	}
}

// checkReferral holds no-false-call for a referral that the line has allowed.
func (o *observer) checkReferral(c *seenCall, to string) {
	if o.emergency[to] != "" && !c.emergency && !c.centre {
		o.breaks("no-false-call", "call %d is referred to %s", c.id, to)
	}
}

package config

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/ringcadence"
)

// Standard is a way of sending caller ID.
type Standard string

// Choices lists the standards.
func (Standard) Choices() []string { return choices(fsk.Standards()...) }

// CallerIDFormat is one of Bellcore's two frames.
type CallerIDFormat string

// The frames: with the caller's name, and without.
const (
	FormatMDMF CallerIDFormat = "mdmf"
	FormatSDMF CallerIDFormat = "sdmf"
)

// Choices lists the frames.
func (CallerIDFormat) Choices() []string { return choices(FormatMDMF, FormatSDMF) }

// Ring is the name of a ring, or its times on and off in milliseconds.
type Ring string

// Cadence works the ring out for a region.
func (ring Ring) Cadence(region Region) (ringcadence.Cadence, error) {
	if strings.IndexAny(string(ring), "0123456789") == 0 {
		return ringcadence.ParseCadence(string(ring))
	}
	cadence, ok := region.Signals().NamedRing(strings.ToLower(string(ring)))
	if !ok {
		return cadence, fmt.Errorf("no ring has that name: use one of %s, or milliseconds on and off such as 400/200/400/2000",
			strings.Join(ringcadence.RingNames(), ", "))
	}
	return cadence, nil
}

func (ring Ring) check(r *reader, path string, region Region) {
	if ring == "" {
		return
	}
	if _, err := ring.Cadence(region); err != nil {
		r.fail(path, "%.80q: %v", ring, err)
	}
}

// RingRule gives some calls a ring of their own.
type RingRule struct {
	From      Numbers `key:"from" range:"0..1000" doc:"Calls from these numbers."`
	AlertInfo string  `key:"alert_info" doc:"Calls whose Alert-Info header holds this text, in any case."`
	Ring      Ring    `key:"ring" required:"true" doc:"A ring's name, or milliseconds on and off such as 400/200/400/2000."`
}

func (rule RingRule) check(r *reader, path string, region Region) {
	if len(rule.From) == 0 && rule.AlertInfo == "" && !r.failed(path+".from") {
		r.fail(path, "fits no call: give from or alert_info")
	}
	rule.Ring.check(r, path+".ring", region)
}

// checkFeatures refuses settings of a port that could never take effect.
func (p Port) checkFeatures(r *reader, path string, line *Line, region Region) {
	p.Ring.check(r, path+".ring", region)
	standard := fsk.Standard(p.CallerIDStandard)
	if standard == "" {
		standard = fsk.Standard(region.Signals().CallerID())
	}
	if p.CallerIDFormat == FormatSDMF && standard != fsk.Bellcore {
		r.fail(path+".caller_id_format", "sdmf is a frame of bellcore, and this port's standard is %s", standard)
	}
	if p.HotlineDelay > 0 && p.Hotline == "" && !r.failed(path+".hotline") {
		r.fail(path+".hotline_delay", "has no hotline to delay")
	}
	if p.Role == RoleDedicated && p.Hotline != "" && !slices.Contains(line.numbersForHelp(region), string(p.Hotline)) {
		r.fail(path+".hotline", "a dedicated phone dials only emergency numbers and report.to")
	}
}

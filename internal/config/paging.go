package config

import (
	"maps"
	"net/http"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/ata/ata/media"
)

const (
	allStations      = "all"
	maxFloorPlanSize = 8 << 20
)

// Paging calls many phones at once.
type Paging struct {
	Groups     NamedLists     `key:"groups" range:"1..20000" format:"name" doc:"Each group's ports."`
	Sets       NamedLists     `key:"sets" range:"1..20000" format:"name" doc:"Each set's groups and ports."`
	Codes      []PageCode     `key:"codes" range:"0..1000" doc:"What a general phone dials to page."`
	RingFor    time.Duration  `key:"ring_for" default:"30s" range:"1s..5m" doc:"How long a station rings."`
	Limit      time.Duration  `key:"limit" default:"15m" range:"10s..24h" doc:"The longest that a page lasts."`
	AutoAnswer bool           `key:"auto_answer" default:"true" doc:"Asks SIP phones to answer a page by themselves."`
	FloorPlan  string         `key:"floor_plan" format:"path" doc:"A PNG, JPEG, GIF or WebP image of up to 8 MiB, for displays."`
	Positions  []PagePosition `key:"positions" range:"0..20000" doc:"Where the stations are on the floor plan."`

	// Dir is the configuration's folder, which holds the recordings.
	Dir string `key:"-" json:"-"`
	// Image is the content of FloorPlan.
	Image []byte `key:"-" json:"-"`
}

// PageCode is a page that starts from a phone.
type PageCode struct {
	Dial     Number   `key:"dial" required:"true" doc:"A star and 2 to 6 digits, in quotes."`
	To       []string `key:"to" required:"true" range:"1..1000" format:"name" doc:"Ports, groups, sets or all."`
	Message  string   `key:"message" format:"path" doc:"A WAV file to play; if unset, whoever dials speaks."`
	TalkBack bool     `key:"talk_back" default:"false" doc:"Lets the stations reply."`

	// Audio is the content of Message.
	Audio media.Clip `key:"-" json:"-"`
}

// PagePosition places a station on the floor plan.
type PagePosition struct {
	Port string  `key:"port" required:"true" format:"name" doc:"The station."`
	X    float64 `key:"x" required:"true" range:"0..100" doc:"Per cent of the width, from the left."`
	Y    float64 `key:"y" required:"true" range:"0..100" doc:"Per cent of the height, from the top."`
}

var pageCodePattern = regexp.MustCompile(`^\*[0-9]{2,6}$`)

func (c *Config) finishPaging(r *reader) {
	p := c.Paging
	if p == nil {
		return
	}
	p.Dir = r.dir
	kinds := map[string]string{allStations: "every station"} // what each name stands for
	for _, line := range c.Lines {
		for _, port := range line.Ports {
			kinds[port.Name] = "a port"
		}
	}
	if kinds[allStations] == "a port" {
		r.fail("paging", "a port is called %q, which pages every station: rename it", allStations)
	}
	p.checkPositions(r, kinds)
	checkLists(r, "paging.groups", p.Groups, kinds, "a group", "port")
	checkLists(r, "paging.sets", p.Sets, kinds, "a set", "port or group")
	taken := c.codesInUse()
	for i := range p.Codes {
		p.Codes[i].finish(r, index("paging.codes", i), kinds, taken)
		taken = append(taken, string(p.Codes[i].Dial))
	}
	p.readFloorPlan(r)
}

// checkLists lets lists hold only the names known so far, and then adds their own.
func checkLists(r *reader, path string, lists NamedLists, kinds map[string]string, kind, holds string) {
	names := slices.Sorted(maps.Keys(lists))
	for _, name := range names {
		if other := kinds[name]; other != "" {
			r.fail(join(path, name), "already names %s", other)
		}
		for _, member := range lists[name] {
			if member != "" && (kinds[member] == "" || member == allStations) {
				r.fail(join(path, name), "no %s is called %q", holds, member)
			}
		}
	}
	for _, name := range names {
		kinds[name] = kind
	}
}

// codesInUse lists what phones already dial with a star.
func (c *Config) codesInUse() []string {
	codes := builtInCodes(c.Region)
	for i := range c.Lines {
		if v := c.Lines[i].Voicemail; v != nil {
			codes = append(codes, v.Code)
		}
		codes = append(codes, c.Lines[i].numbersForHelp(c.Region)...)
	}
	return slices.DeleteFunc(codes, func(code string) bool { return !strings.HasPrefix(code, "*") })
}

func (code *PageCode) finish(r *reader, path string, kinds map[string]string, taken []string) {
	dial := string(code.Dial)
	clash := slices.IndexFunc(taken, func(other string) bool {
		return other != "" && (strings.HasPrefix(dial, other) || strings.HasPrefix(other, dial))
	})
	switch {
	case r.failed(path + ".dial"):
	case !pageCodePattern.MatchString(dial):
		r.fail(path+".dial", `must be a star and 2 to 6 digits, such as "*51"`)
	case clash >= 0:
		r.fail(path+".dial", "cannot be told from %s, which is in use", taken[clash])
	}
	for _, name := range code.To {
		if name != "" && kinds[name] == "" {
			r.fail(path+".to", "no port, group or set is called %q", name)
		}
	}
	code.Audio = r.audio(path, code.Message, "", false)
}

func (p *Paging) checkPositions(r *reader, kinds map[string]string) {
	placed := map[string]bool{}
	for i, position := range p.Positions {
		switch path := index("paging.positions", i) + ".port"; {
		case position.Port == "":
		case kinds[position.Port] != "a port":
			r.fail(path, "no port is called %q", position.Port)
		case placed[position.Port]:
			r.fail(path, "%s already has a position", position.Port)
		}
		placed[position.Port] = true
	}
}

// readFloorPlan takes no SVG, which could carry a script into a browser.
func (p *Paging) readFloorPlan(r *reader) {
	const path = "paging.floor_plan"
	if p.FloorPlan == "" {
		return
	}
	if info, err := os.Stat(p.FloorPlan); err == nil && (!info.Mode().IsRegular() || info.Size() > maxFloorPlanSize) {
		r.fail(path, "%s must be a file of up to %d MiB", p.FloorPlan, maxFloorPlanSize>>20)
		return
	}
	var err error
	if p.Image, err = readFile(p.FloorPlan); err != nil {
		r.fail(path, "%v", err)
	} else if !slices.Contains([]string{"image/png", "image/jpeg", "image/gif", "image/webp"}, http.DetectContentType(p.Image)) {
		r.fail(path, "%s is not a PNG, JPEG, GIF or WebP image", p.FloorPlan)
	}
}

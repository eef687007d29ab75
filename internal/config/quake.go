package config

import (
	"cmp"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/ata/ata/internal/prompts"
	"github.com/ata/ata/internal/quake"
	"github.com/ata/ata/ringcadence"
)

// Quake is the announcement of Japan's Earthquake Early Warning.
type Quake struct {
	Area         string        `key:"area" doc:"The agency's name for the area whose forecast is relayed, such as 東京都２３区."`
	Predict      bool          `key:"predict" doc:"Also compute intensity and arrival for the site. Supplying that to others needs a licence in Japan."`
	MinIntensity string        `key:"min_intensity" default:"3" doc:"The lowest class announced: 0 to 4, 5-, 5+, 6-, 6+ or 7."`
	MaxAge       time.Duration `key:"max_age" default:"3m" range:"10s..1h" doc:"A report issued longer ago is not announced."`
	Drills       bool          `key:"drills" doc:"Also announce the drills that the agency sends, as drills."`
	Language     Language      `key:"language" doc:"Of speech and displays; if unset, ja in Japan and en elsewhere."`
	Prompts      string        `key:"prompts" format:"path" doc:"A folder of WAV files that replace the built-in phrases of the same names."`
	Ring         string        `key:"ring" default:"200/100/200/100/200/100/200/500" doc:"The warning's ring, as on and off times in ms."`
	RingFor      time.Duration `key:"ring_for" default:"1m" range:"1s..10m" doc:"How long phones ring."`
	Hold         time.Duration `key:"hold" default:"30m" range:"0s..24h" doc:"How long after a warning calls ring long and loud before an answering machine takes them."`
	HoldFrom     HoldFrom      `key:"hold_from" default:"receipt" doc:"Whether the hold counts from the warning's receipt or the announcement's end."`
	Feeds        []QuakeFeed   `key:"feeds" range:"0..16" doc:"WebSocket feeds to listen to."`

	Least   quake.Class         `key:"-" json:"-"`
	Cadence ringcadence.Cadence `key:"-" json:"-"`
	Phrases prompts.Set         `key:"-" json:"-"`
}

// QuakeFeed is a WebSocket that sends warnings.
type QuakeFeed struct {
	Name    string        `key:"name" required:"true" format:"name" doc:"What logs and metrics call it."`
	URL     Secret        `key:"url" required:"true" doc:"Its ws:// or wss:// address, which may hold a key."`
	Silence time.Duration `key:"silence" default:"10m" range:"1s..24h" doc:"With no message for so long, heartbeats included, it is dead and is connected afresh."`
	Send    string        `key:"send" doc:"A text to send on connecting, which asks for the latest report."`
	History Secret        `key:"history" doc:"An http:// or https:// address of recent reports, fetched on connecting."`
}

// Language is one that has built-in prompts.
type Language string

// Choices lists the languages.
func (Language) Choices() []string { return []string{"ja", "en"} }

// HoldFrom is the moment from which a hold counts.
type HoldFrom string

// HoldFromEnd counts from the announcement's end.
const HoldFromEnd HoldFrom = "end"

// Choices lists the moments.
func (HoldFrom) Choices() []string { return choices("receipt", HoldFromEnd) }

func (c *Config) finishQuake(r *reader) {
	q := c.Quake
	if q == nil {
		return
	}
	if _, _, placed := c.Site.Point(); q.Predict && !placed {
		r.fail("quake.predict", "needs the site's latitude and longitude")
	}
	if q.Area == "" && !q.Predict {
		r.warn("quake", "nothing will be announced: give an area, or set \"predict: true\"")
	}
	if q.Language == "" && c.Region == RegionJP {
		q.Language = "ja"
	}
	q.Language = cmp.Or(q.Language, "en")
	check := func(key string, err error) {
		if err != nil && !r.failed(key) {
			r.fail(key, "%v", err)
		}
	}
	var err error
	q.Least, err = quake.ParseClass(q.MinIntensity)
	check("quake.min_intensity", err)
	q.Cadence, err = ringcadence.ParseCadence(q.Ring)
	check("quake.ring", err)
	q.Phrases, err = prompts.Load(string(q.Language), q.Prompts)
	check("quake.prompts", err)
	q.checkFeeds(r)
}

func (q *Quake) checkFeeds(r *reader) {
	for i, f := range q.Feeds {
		path := index("quake.feeds", i)
		if f.Name != "" && slices.ContainsFunc(q.Feeds[:i], func(other QuakeFeed) bool { return other.Name == f.Name }) {
			r.fail(path+".name", "is already the name of another feed")
		}
		checkFeedURL(r, path+".url", string(f.URL), "ws")
		checkFeedURL(r, path+".history", string(f.History), "http")
	}
}

// checkFeedURL never quotes the address, which may hold a key.
func checkFeedURL(r *reader, path, text, scheme string) {
	if u, err := url.Parse(text); text != "" && (err != nil || u.Hostname() == "" || u.Scheme != scheme && u.Scheme != scheme+"s") {
		r.fail(path, "is not an address that starts with %s:// or %[1]ss://", scheme)
	} else if err == nil && strings.Contains(u.Hostname(), "sandbox") {
		r.warn(path, "looks like a sandbox, whose replays are not marked as tests")
	}
}

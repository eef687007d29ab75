package adapter

import (
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/quake"
	"github.com/ata/ata/internal/quake/announce"
	"github.com/ata/ata/internal/quake/feed"
)

func (a *Adapter) startQuake() {
	a.quake = announce.New(a.exchange, a.store, a.log)
	a.metrics.WatchFeeds(a.quake.Feeds)
}

func quakeSettings(cfg *config.Config, lines []*line) *announce.Settings {
	q := cfg.Quake
	if q == nil {
		return nil
	}
	s := &announce.Settings{
		Place:        quake.Settings{Area: q.Area, Predict: q.Predict},
		MinIntensity: q.Least, MaxAge: q.MaxAge, Drills: q.Drills,
		Japanese: q.Language == "ja", Prompts: q.Phrases, Cadence: &q.Cadence, RingFor: q.RingFor,
		Hold: q.Hold, HoldFromEnd: q.HoldFrom == config.HoldFromEnd,
	}
	if latitude, longitude, ok := cfg.Site.Point(); ok {
		s.Place.Site = &quake.Site{Latitude: latitude, Longitude: longitude, Amplification: cfg.Site.Amplification}
	}
	listed := map[string]bool{} // a removed line may still have a port that the file gives another
	for _, line := range lines {
		for _, port := range line.Ports {
			if !listed[port.Name] {
				s.Ports, listed[port.Name] = append(s.Ports, port.Name), true
			}
		}
	}
	for _, f := range q.Feeds {
		s.Feeds = append(s.Feeds, feed.Source{Name: f.Name, URL: string(f.URL), Silence: f.Silence, Send: f.Send, History: string(f.History)})
	}
	return s
}

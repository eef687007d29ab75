package adapter

import (
	"path/filepath"

	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/paging"
)

// Pager returns the owner of the pages.
func (a *Adapter) Pager() *paging.Pager { return a.pager }

// configurePaging applies the settings for paging, and gives every line the codes.
func (a *Adapter) configurePaging(cfg *config.Config, lines []exchange.LineConfig) {
	p := cfg.Paging
	if p == nil {
		a.pager.Configure(nil)
		return
	}
	a.pager.Configure(&paging.Settings{
		Stations: pagingStations(cfg), Groups: p.Groups, Sets: p.Sets, Dir: p.Dir,
		RingFor: p.RingFor, Limit: p.Limit, AutoAnswer: p.AutoAnswer, FloorPlan: p.Image,
	})
	for _, code := range p.Codes {
		request := paging.Request{To: code.To, TalkBack: code.TalkBack}
		if code.Message != "" {
			request.Message = filepath.Base(code.Message)
		}
		script := a.pager.Dialled(request, code.Audio)
		for i := range lines {
			if lines[i].Services == nil {
				lines[i].Services = map[string]exchange.Script{}
			}
			lines[i].Services[string(code.Dial)] = script
		}
	}
}

func pagingStations(cfg *config.Config) (stations []paging.Station) {
	positions := map[string]*paging.Position{}
	for _, at := range cfg.Paging.Positions {
		positions[at.Port] = &paging.Position{X: at.X, Y: at.Y}
	}
	for _, line := range cfg.Lines {
		for _, port := range line.Ports {
			stations = append(stations, paging.Station{
				Port: port.Name, Line: line.Name, Dedicated: port.Role == config.RoleDedicated, Position: positions[port.Name],
			})
		}
	}
	return stations
}

package paging

import (
	"errors"
	"fmt"
	"maps"
	"slices"
)

// All names every station but the dedicated ones.
const All = "all"

// Station is a phone that can be paged.
type Station struct {
	Port      string    `json:"port"`
	Line      string    `json:"line"`
	Dedicated bool      `json:"dedicated"`
	Position  *Position `json:"position,omitempty"`
}

// Position is a place on the floor plan, in per cent from its top left corner.
type Position struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// Directory is all that can be paged.
type Directory struct {
	Stations  []Station           `json:"stations"`
	Groups    map[string][]string `json:"groups"`
	Sets      []Set               `json:"sets"`
	FloorPlan bool                `json:"floor_plan"`
}

// book turns names into stations.
type book struct {
	Settings
	store     Store
	isStation map[string]bool
	general   []string
}

func newBook(settings Settings, store Store) *book {
	b := &book{Settings: settings, store: store, isStation: map[string]bool{}}
	for _, station := range settings.Stations {
		b.isStation[station.Port] = true
		if !station.Dedicated {
			b.general = append(b.general, station.Port)
		}
	}
	return b
}

// members returns the stations of a name that is not a set's, if there is one.
func (b *book) members(name string) ([]string, bool) {
	switch {
	case b.isStation[name]:
		return []string{name}, true
	case name == All:
		return b.general, true
	}
	stations, ok := b.Groups[name]
	return stations, ok
}

// resolve lists each station once, in order of name.
func (b *book) resolve(to []string) ([]string, error) {
	if len(to) == 0 {
		return nil, errors.New(`"to" must name a station, a group, a set or "all"`)
	}
	names := map[string]bool{}
	for _, name := range distinct(to) {
		if _, ok := b.members(name); ok {
			names[name] = true
			continue
		}
		set, ok := b.set(name)
		if !ok {
			return nil, fmt.Errorf(`"to": no station, group or set is called %.64q`, name)
		}
		for _, member := range set.Members {
			names[member] = true
		}
	}
	var stations []string
	for name := range names {
		members, ok := b.members(name)
		if !ok {
			members = []string{name} // it has left the file since its set was saved, and shows as unreachable
		}
		stations = append(stations, members...)
	}
	return distinct(stations), nil
}

func distinct(names []string) []string { return slices.Compact(slices.Sorted(slices.Values(names))) }

// Directory lists the stations, groups and sets.
func (p *Pager) Directory() (Directory, error) {
	b := p.book.Load()
	if b == nil {
		return Directory{}, ErrOff
	}
	d := Directory{
		Stations: append([]Station{}, b.Stations...), Groups: map[string][]string{},
		Sets: []Set{}, FloorPlan: b.FloorPlan != nil,
	}
	maps.Copy(d.Groups, b.Groups)
	for _, name := range distinct(slices.AppendSeq(b.savedNames(), maps.Keys(b.Sets))) {
		if set, ok := b.set(name); ok {
			d.Sets = append(d.Sets, set)
		}
	}
	return d, nil
}

// FloorPlan returns the image that the stations' positions refer to.
func (p *Pager) FloorPlan() ([]byte, error) {
	if b := p.book.Load(); b != nil && b.FloorPlan != nil {
		return b.FloorPlan, nil
	}
	return nil, fmt.Errorf("%w setting: paging.floor_plan", ErrNotFound)
}

package config

import (
	"github.com/ata/ata/internal/dialling"
	"github.com/ata/ata/ringcadence"
)

// Region names a country's telephone conventions.
type Region string

// RegionJP is the default region.
const RegionJP Region = "jp"

// Choices lists the regions.
func (Region) Choices() []string { return ringcadence.Names() }

// Signals returns the region's tones and rings. A region that was refused has
// the default's, so that the rest of the file can still be checked.
func (r Region) Signals() *ringcadence.Region {
	signals, known := ringcadence.Lookup(string(r))
	if !known {
		return RegionJP.Signals()
	}
	return signals
}

// Dialling returns the region's prefixes and emergency numbers.
func (r Region) Dialling() dialling.Conventions { return dialling.Of(string(r)) }

package adapter

import (
	"time"

	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/motion"
	"github.com/ata/ata/internal/notify"
	"github.com/ata/ata/sip"
)

// freshFix is how long a GPS fix outranks the site.
const freshFix = 2 * time.Minute

// locator knows where the adapter is.
type locator struct {
	site *config.Site // may be nil
	fix  func() (motion.Fix, bool)
}

// locate returns nil if nothing is known. A fix goes without the site's
// address, which the adapter may have left. With no site, an old fix is better
// than none.
func (l *locator) locate() *sip.Location {
	site := siteLocation(l.site)
	if fix, ok := l.fix(); ok && (site == nil || time.Since(fix.Time) <= freshFix) {
		return &sip.Location{Point: &sip.Point{Latitude: fix.Latitude, Longitude: fix.Longitude}, Measured: fix.Time}
	}
	return site
}

func siteLocation(site *config.Site) *sip.Location {
	if site == nil {
		return nil
	}
	var location sip.Location
	if latitude, longitude, ok := site.Point(); ok {
		location.Point = &sip.Point{Latitude: latitude, Longitude: longitude}
	}
	if c := site.Civic; c != nil {
		location.Civic = sip.CivicAddress{
			Country: c.Country, State: c.State, County: c.County, City: c.City, District: c.District,
			Neighborhood: c.Neighborhood, Street: c.Street, HouseNumber: c.HouseNumber,
			PostalCode: c.PostalCode, Building: c.Building, Floor: c.Floor, Room: c.Room, Name: c.Name,
		}
	}
	location.Civic.Description = site.Address
	if location == (sip.Location{}) {
		return nil
	}
	return &location
}

// emergencyInvite returns what amends a line's calls to its emergency numbers.
// A report to any other number, such as a relative's, stays a plain call.
func (l *locator) emergencyInvite(e config.Emergency, region config.Region) func(string, *sip.Invite) {
	return func(number string, invite *sip.Invite) {
		if e.SendLocation {
			invite.Location = l.locate()
		}
		if e.ServiceURN {
			invite.ServiceURN = e.URN(number, region)
		}
	}
}

// applyLocation puts the site in force, and has the lines that ask for it send it.
func (a *Adapter) applyLocation(site *config.Site, lines []*line, configs []exchange.LineConfig) {
	l := &locator{site: site, fix: a.latestFix}
	a.locator.Store(l)
	for i, line := range lines {
		if line.Emergency.SendLocation || line.Emergency.ServiceURN {
			configs[i].EmergencyInvite = l.emergencyInvite(line.Emergency, line.file.Region)
		}
	}
}

// position returns the coordinates for a report, or nil if there are none.
func (a *Adapter) position() *notify.Position {
	l := a.locator.Load()
	if l == nil {
		return nil
	}
	if location := l.locate(); location != nil && location.Point != nil {
		return &notify.Position{Latitude: location.Point.Latitude, Longitude: location.Point.Longitude}
	}
	return nil
}

package adapter

import (
	"reflect"
	"testing"
	"time"

	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/motion"
	"github.com/ata/ata/internal/notify"
	"github.com/ata/ata/sip"
)

func TestWhichPlaceIsGiven(t *testing.T) {
	site := &config.Site{Latitude: new(35.0), Longitude: new(139.0)}
	atSite, atFix := &notify.Position{Latitude: 35, Longitude: 139}, &notify.Position{Latitude: 43, Longitude: 141}
	for name, c := range map[string]struct {
		site *config.Site
		age  time.Duration // of the fix; 0 if there is none
		want *notify.Position
	}{
		"nothing":             {},
		"only an address":     {site: &config.Site{Address: "here"}},
		"no fix":              {site, 0, atSite},
		"fresh fix":           {site, time.Second, atFix},
		"old fix":             {site, 3 * time.Minute, atSite},
		"old fix and no site": {&config.Site{}, time.Hour, atFix},
	} {
		var a Adapter
		a.locator.Store(&locator{c.site, func() (motion.Fix, bool) {
			return motion.Fix{Latitude: 43, Longitude: 141, Time: time.Now().Add(-c.age)}, c.age > 0
		}})
		if got := a.position(); !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestEachEmergencyNumberGetsLocationAndURN(t *testing.T) {
	l := locator{&config.Site{Address: "here"}, func() (motion.Fix, bool) { return motion.Fix{}, false }}
	amend := l.emergencyInvite(config.Emergency{
		SendLocation: true, ServiceURN: true,
		Services: []config.Service{{Number: "119", Service: "ambulance"}, {Number: "118", Service: "general"}},
	}, config.RegionJP)
	for number, want := range map[string]string{
		"119": "urn:service:sos.ambulance", "110": "urn:service:sos.police", "118": "urn:service:sos", "000": "urn:service:sos",
	} {
		var invite sip.Invite
		amend(number, &invite)
		if invite.ServiceURN != want || invite.Location == nil {
			t.Errorf("%s: got %q with location %v, want %q", number, invite.ServiceURN, invite.Location, want)
		}
	}
}

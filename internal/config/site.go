package config

import (
	"regexp"
	"slices"
	"strings"
)

// Site is where the adapter's telephones stand.
type Site struct {
	Latitude      *float64 `key:"latitude" range:"-90..90" doc:"Degrees north (WGS 84); south is negative."`
	Longitude     *float64 `key:"longitude" range:"-180..180" doc:"Degrees east; west is negative."`
	Amplification float64  `key:"amplification" default:"1" range:"0.1..10" doc:"How much the ground amplifies an earthquake, over ground of 400 m/s."`
	Address       string   `key:"address" doc:"The address as a person would read it out."`
	Civic         *Civic   `key:"civic" doc:"The address in parts, for a centre's computer."`
}

// Civic is an address in the parts of RFC 5139.
type Civic struct {
	Country      string `key:"country" required:"true" doc:"Two letters, such as JP."`
	State        string `key:"state" doc:"Prefecture, state or province (A1)."`
	County       string `key:"county" doc:"County or gun (A2)."`
	City         string `key:"city" doc:"City, town or village (A3)."`
	District     string `key:"district" doc:"Ward or borough (A4)."`
	Neighborhood string `key:"neighborhood" doc:"Neighbourhood, block or chome (A5)."`
	Street       string `key:"street" doc:"The road (RD)."`
	HouseNumber  string `key:"house_number" doc:"The number of the house (HNO)."`
	PostalCode   string `key:"postal_code" doc:"The postal code (PC)."`
	Building     string `key:"building" doc:"The building (BLD)."`
	Floor        string `key:"floor" doc:"The floor (FLR)."`
	Room         string `key:"room" doc:"The room (ROOM)."`
	Name         string `key:"name" doc:"The resident or business (NAM)."`
}

// Point returns the coordinates, if there is a site and it has any.
func (s *Site) Point() (latitude, longitude float64, ok bool) {
	if s == nil || s.Latitude == nil || s.Longitude == nil {
		return 0, 0, false
	}
	return *s.Latitude, *s.Longitude, true
}

// Service says which kind of help an emergency number brings.
type Service struct {
	Number  Number      `key:"number" required:"true" doc:"One of the line's emergency numbers."`
	Service ServiceKind `key:"service" required:"true" doc:"What follows urn:service:sos; general adds nothing."`
}

// ServiceKind is a sub-service of RFC 5031.
type ServiceKind string

const serviceGeneral ServiceKind = "general"

// Choices lists the sub-services.
func (ServiceKind) Choices() []string {
	return choices(serviceGeneral, "ambulance", "animal-control", "fire", "gas", "marine", "mountain", "physician", "poison", "police")
}

// URN returns the service URN for one of the line's emergency numbers.
func (e *Emergency) URN(number string, region Region) string {
	services := e.Services
	if region == RegionJP {
		services = slices.Concat(services, []Service{{"119", "fire"}, {"110", "police"}, {"118", "marine"}})
	}
	i := slices.IndexFunc(services, func(s Service) bool { return string(s.Number) == number })
	if i < 0 || services[i].Service == serviceGeneral {
		return "urn:service:sos"
	}
	return "urn:service:sos." + string(services[i].Service)
}

var countryPattern = regexp.MustCompile(`^[A-Z]{2}$`)

func (s *Site) finish(r *reader) {
	if (s.Latitude == nil) != (s.Longitude == nil) && !r.failed("site.latitude") && !r.failed("site.longitude") {
		r.fail("site", "needs both latitude and longitude, or neither")
	}
	if c := s.Civic; c != nil && c.Country != "" {
		if c.Country = strings.ToUpper(c.Country); !countryPattern.MatchString(c.Country) {
			r.fail("site.civic.country", "is not a country's two letters, such as JP")
		}
	}
}

func (c *Config) hasPlace() bool {
	s := c.Site
	return c.GPS != nil || s != nil && (s.Latitude != nil || s.Address != "" || s.Civic != nil)
}

// finishLocation checks the site and the lines that would send it.
func (c *Config) finishLocation(r *reader) {
	if c.Site != nil {
		c.Site.finish(r)
	}
	for i := range c.Lines {
		e, path := &c.Lines[i].Emergency, index("lines", i)+".emergency"
		if e.SendLocation && !c.hasPlace() {
			r.fail(path+".send_location", "has no place to send: give the site's coordinates or address, or a gps source")
		}
		if len(e.Services) > 0 && !e.ServiceURN {
			r.warn(path+".services", "does nothing without \"service_urn: true\"")
		}
		for j, s := range e.Services {
			if s.Number != "" && !slices.Contains(e.Numbers, string(s.Number)) {
				r.fail(index(path+".services", j)+".number", "is not one of the line's emergency numbers: %s", strings.Join(e.Numbers, ", "))
			}
		}
	}
}

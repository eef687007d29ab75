package policy

import "testing"

func TestNumberingFindsAnEmergencyNumberInAnyForm(t *testing.T) {
	jp := Numbering{Region: "jp", Emergency: []string{"119", "0355550119"}, Prefix: "0"}
	pbx := Numbering{Region: "jp", Emergency: jp.Emergency, Prefix: "9"}
	for _, c := range []struct {
		numbering     Numbering
		dialled, want string
	}{
		{jp, "+81119", "119"},
		{jp, "01081119", "119"}, // its first digit is not the outside prefix
		{pbx, "9+81355550119", "0355550119"},
		{pbx, "81119", ""},
		{jp, "urn:service:sos.police", "119"},
		{Numbering{Region: "jp"}, "urn:service:sos", ""},
	} {
		if got, ok := c.numbering.EmergencyNumber(c.dialled); got != c.want || ok != (c.want != "") {
			t.Errorf("%s with %+v: got %q, %v; want %q", c.dialled, c.numbering, got, ok, c.want)
		}
	}
}

func TestNumberingSuspectsTheBareCountryCodeOnlyInARegion(t *testing.T) {
	for _, c := range []struct {
		region, digits string
		want           bool
	}{
		{"jp", "81119", true},
		{"jp", "781119", true},
		{"jp", "44999", false},
		{"", "81119", false},
		{"", "77119", false},
		{"", "7119", true},
	} {
		if got := (Numbering{Region: c.region, Prefix: "7"}).MayReachEmergency(c.digits); got != c.want {
			t.Errorf("%s in %q: got %v", c.digits, c.region, got)
		}
	}
}

func TestNumberingKnowsACallerWithOrWithoutThePrefix(t *testing.T) {
	n := Numbering{Region: "jp", Emergency: []string{"119"}, Prefix: "9", Withhold: "184"}
	for _, c := range []struct {
		from, known string
		want        bool
	}{
		{"119", "184119", true},
		{"0355550160", "90355550160", true},
		{"90355550160", "0355550160", true},
		{"0355550161", "90355550160", false},
	} {
		if got := n.isCaller(c.from, c.known); got != c.want {
			t.Errorf("%s as %s: got %v", c.from, c.known, got)
		}
	}
}

func TestNumberingMayHaveOnlyOnePrivacyCode(t *testing.T) {
	if code, rest := (Numbering{Present: "186"}).cutPrivacyCode("1862001"); code != "186" || rest != "2001" {
		t.Errorf("got the code %q before %q", code, rest)
	}
}

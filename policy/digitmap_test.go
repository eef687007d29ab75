package policy

import (
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"time"
)

const (
	sipuraPlan      = "(*xx|[3469]11|0|00|[2-9]xxxxxx|1xxx[2-9]xxxxxxS0|xxxxxxxxxxxx.)"
	grandstreamPlan = `{ ^1900x+ | <=1617>[2-9]xxxxxx | 1[2-9]xx[2-9]xxxxxx | \+x+ | *x+ }`
	mgcpPlan        = "(0T|00T|[1-7]xxx|8xxxxxxx|#xxxxxxx|*xx|91xxxxxxxxxx|9011x.T)"
)

func parsedPlan(t *testing.T, text string) DialPlan {
	t.Helper()
	plan, err := ParseDialPlan(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return plan
}

func TestDigitMapMatches(t *testing.T) {
	for _, c := range []struct {
		plan, digits string
		want         planMatch
	}{
		{"", "12", planMatch{number: "12"}},
		{sipuraPlan, "*7", planMatch{number: "*7", more: true}},
		{sipuraPlan, "*72", planMatch{number: "*72", complete: true}},
		{sipuraPlan, "*722", planMatch{number: "*722"}},
		{sipuraPlan, "5550100", planMatch{number: "5550100", complete: true, more: true}},
		{sipuraPlan, "12025550100", planMatch{number: "12025550100", complete: true}},
		{grandstreamPlan, "5550100", planMatch{number: "16175550100", complete: true}},
		{grandstreamPlan, "19005550100", planMatch{number: "19005550100", complete: true, more: true, barred: true}},
		{grandstreamPlan, "*", planMatch{number: "*", more: true}},
		{grandstreamPlan, "+44", planMatch{number: "+44", complete: true, more: true}},
		{mgcpPlan, "0", planMatch{number: "0", complete: true, more: true, wait: nextDigitTime}},
		{"<9,:>xx.s2", "903", planMatch{number: "03", complete: true, more: true, wait: 2 * time.Second}},
		{"<0:+81>[^0]x", "035", planMatch{number: "+8135", complete: true}},
		{"x.<#:>", "12#", planMatch{number: "12", complete: true}},
		{"<0.:>1x.<:9>", "00101", planMatch{number: "1019", complete: true, more: true}},
		{"<x.:>1.", "21", planMatch{number: "1", complete: true, more: true}},
		{"<1.:>1", "11", planMatch{number: "1", complete: true, more: true}},
		{"[1,3][x*]", "35", planMatch{number: "35", complete: true}},
		{"[135]", "2", planMatch{number: "2"}},
		{"0120x|01xxx!", "01205", planMatch{number: "01205", complete: true}},
		{"0120x|01xxx!", "01305", planMatch{number: "01305", complete: true, barred: true}},
	} {
		if got := parsedPlan(t, c.plan).match(c.digits); got != c.want {
			t.Errorf("%s with %s: got %+v, want %+v", c.plan, c.digits, got, c.want)
		}
	}
}

func TestDigitMapExtendsOnlyByANamedNumber(t *testing.T) {
	for plan, want := range map[string]bool{
		"1101": true, "11xx": true, "1xxx": true, "xxxx": true, "110x+": true, "<:9>1101x.": true,
		"": false, "110": false, "x.": false, "xx.": false, "1x+": false, "xxxxxx.": false, "1101!": false, "2xxx": false, "110.": false,
	} {
		if got := parsedPlan(t, plan).Extends("110"); got != want {
			t.Errorf("%q extends 110: got %v", plan, got)
		}
	}
}

func TestDigitMapNamesOnlyAWholeNumberOfFixedLength(t *testing.T) {
	for plan, want := range map[string]bool{"11": true, "1x": true, "11x": false, "11!": false, "x.": false} {
		if got := parsedPlan(t, plan).names("11"); got != want {
			t.Errorf("%q names 11: got %v", plan, got)
		}
	}
}

func TestDigitMapMistakesAreNamed(t *testing.T) {
	for plan, want := range map[string]string{
		"(xx": "end with )", "(1||2)": `row 2, "": it matches no key`, "[2-": "no ]", "[9-2]": "range", "[]": "set holds no key",
		"[q]": "cannot be in a set", "[1-*]": "range", "<9:1": "<dialled:sent>", "<q:>1": "not a key", "1S99999999999999999999": "S0 to S30",
		"<9>x": "<dialled:sent>", "x<:@gw0>": "can send only", ".1": "dot", "1S0x": "end of a row", "1S99": "S0 to S30",
		"P0<:1>": "hotline", "1é": `"É" is not a key`, `1\`: "nothing follows",
		strings.Repeat("x", 129): "128 bytes", strings.Repeat("x|", 2049): "4096 bytes",
	} {
		if _, err := ParseDialPlan(plan); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: got %v, want %s", plan, err, want)
		}
	}
}

func TestDigitMapAgreesWithRegexp(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		var row, digits string
		for range 1 + random.IntN(5) {
			row += []string{"1", "2", "x", "[1-2]", "[^1]"}[random.IntN(5)] + []string{"", "", ".", "+"}[random.IntN(4)]
		}
		for range random.IntN(7) {
			digits += string("123"[random.IntN(3)])
		}
		want := regexp.MustCompile("^" + strings.NewReplacer("x", `\d`, ".", "*").Replace(row) + "$").MatchString(digits)
		if got := parsedPlan(t, row).match(digits); got.complete != want || got.number != digits {
			t.Fatalf("%s with %s: got %+v, want complete %v", row, digits, got, want)
		}
	}
}

func FuzzDialPlan(f *testing.F) {
	for _, plan := range []string{sipuraPlan, grandstreamPlan, mgcpPlan, strings.Repeat("x.", 60) + "#"} {
		f.Add(plan, strings.Repeat("1", maxDigits))
	}
	f.Fuzz(func(t *testing.T, text, digits string) {
		plan, err := ParseDialPlan(text)
		if err != nil {
			return
		}
		if m := plan.match(digits); !strings.Contains(text, "<") && m.number != digits {
			t.Errorf("%s became %s without a substitution", digits, m.number)
		}
	})
}

package dialling

import "testing"

func TestNational(t *testing.T) {
	for _, c := range [][3]string{
		{"jp", "+81355550100", "0355550100"}, {"jp", "+810355550100", "0355550100"}, {"jp", "+81119", "119"},
		{"jp", "+12025550100", "01012025550100"}, {"jp", "+1119", "0101119"}, {"jp", "alice", "alice"}, {"jp", "+", "+"},
		{"us", "+12025550100", "2025550100"}, {"us", "+1911", "911"}, {"us", "+81355550100", "01181355550100"},
		{"uk", "+442079460000", "02079460000"}, {"uk", "+12025550100", "0012025550100"},
		{"de", "+493023125000", "03023125000"}, {"de", "+49112", "112"},
		{"au", "+61255500100", "0255500100"}, {"au", "+61000", "000"}, {"au", "+442079460000", "0011442079460000"},
	} {
		if got := Of(c[0]).National(c[1]); got != c[2] {
			t.Errorf("%s in %s: got %s, want %s", c[1], c[0], got, c[2])
		}
	}
}

func TestFormsOfOneNumberAreTheSame(t *testing.T) {
	for region, forms := range map[string][]string{
		"jp": {"0355550100", "+81355550100", "81355550100", "03-5555-0100", "+81 (3) 5555.0100", "01081355550100"},
		"us": {"2025550100", "+12025550100", "12025550100", "(202) 555-0100"},
		"uk": {"02079460000", "+442079460000", "442079460000", "00442079460000"},
		"de": {"0012025550100", "+12025550100", "12025550100"},
		"au": {"000", "+61000"},
	} {
		for _, a := range forms {
			for _, b := range forms {
				if !Of(region).Same(a, b) {
					t.Errorf("%s: %q is not taken for %q", region, a, b)
				}
			}
		}
	}
}

func TestDifferentNumbersStayApart(t *testing.T) {
	for _, c := range [][3]string{
		{"jp", "", ""}, {"jp", "81119", "119"}, {"jp", "+1119", "119"}, {"jp", "812001", "02001"},
		{"jp", "0355550100", "0355550101"}, {"jp", "a-b", "ab"}, {"jp", "355550100", "0355550100"},
		{"us", "1100", "100"}, {"", "+81355550100", "0355550100"},
	} {
		if Of(c[0]).Same(c[1], c[2]) {
			t.Errorf("%s: %q is taken for %q", c[0], c[1], c[2])
		}
	}
}

func TestOnlyACallerHasTheBareCountryCodeBeforeAShortNumber(t *testing.T) {
	jp := Of("jp")
	if !jp.IsCaller("81119", "119") || jp.IsCaller("119", "81119") || jp.IsCaller("812001", "2001") {
		t.Error("81119 calls from 119, and nothing else follows from that")
	}
}

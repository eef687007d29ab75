package policy

import (
	"slices"
	"testing"
)

// lineAfter returns a line with a backup line, on which some events have happened.
func lineAfter(t *testing.T, markedOnly bool, events ...Event) *Line {
	t.Helper()
	config := testConfig()
	config.Backup, config.Callback.MarkedOnly = &Backup{Pool: new(Pool)}, markedOnly
	line := New(config)
	for _, event := range events {
		mustStep(t, line, event)
	}
	return line
}

func TestShareOffersACallToTheLinesThatExpectItMost(t *testing.T) {
	const owner, other, stranger = "0355550160", "0355550161", "0355550123"
	direct := func(to string) *Line { return lineAfter(t, false, Report{To: []string{to}}) }
	borrower := func(to string) *Line { return lineAfter(t, false, Report{To: []string{to}, BackupFirst: true}) }
	idle := lineAfter(t, false)
	secondary := lineAfter(t, false, Report{To: []string{other}, BackupFirst: true, Secondary: true})
	strict := lineAfter(t, true, Report{To: []string{"119"}, BackupFirst: true})
	closed := lineAfter(t, false, Report{To: []string{owner}}, CancelReport{}, CloseWindow{})
	for _, c := range []struct {
		rule, from string
		lender     *Line
		borrowers  []*Line
		own        bool
		want       []int
	}{
		{"a line that expects nothing gets nothing", "119", idle, []*Line{idle}, true, nil},
		{"nor does one that called by its own line", "119", idle, []*Line{direct("119")}, true, nil},
		{"nor does a lesser destination", other, idle, []*Line{secondary}, true, nil},
		{"a callback goes to the line that called", owner, idle, []*Line{borrower(other), borrower(owner)}, false, []int{1}},
		{"or to all that did", "119", direct("119"), []*Line{borrower("119"), borrower("119")}, true, []int{0, 1}},
		{"the very number comes before any centre", "110", direct("110"), []*Line{borrower("119")}, true, nil},
		{"a centre goes to the line that called one", "110", idle, []*Line{borrower(owner), borrower("119")}, false, []int{1}},
		{"and is shared with one that called anybody", "110", idle, []*Line{borrower(owner)}, true, []int{0}},
		{"a stranger is shared with one that called a centre", stranger, idle, []*Line{borrower(owner), borrower("119")}, true, []int{1}},
		{"unless it accepts only marked calls", stranger, idle, []*Line{strict}, true, nil},
		{"a closed window expects nothing", owner, closed, []*Line{borrower(owner)}, false, []int{0}},
		{"what the lender borrowed is expected elsewhere", owner, borrower(owner), []*Line{borrower(owner)}, false, []int{0}},
	} {
		var claims []Claim
		for _, line := range c.borrowers {
			claims = append(claims, line.Claim())
		}
		if own, got := c.lender.Share(Incoming{From: c.from}, claims); own != c.own || !slices.Equal(got, c.want) {
			t.Errorf("%s: got the lender %v and the borrowers %v, want %v and %v", c.rule, own, got, c.own, c.want)
		}
	}
}

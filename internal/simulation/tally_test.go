package simulation

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// tallySeeds is how many seeds are enough for every feature to occur several times.
const tallySeeds = 300

// feature is something that the stories must go on putting to the test.
type feature string

var features []feature

func counted(name string) feature {
	features = append(features, feature(name))
	return feature(name)
}

var (
	dialled           = counted("dial: on an idle line")
	dialledAmongCalls = counted("dial: with other calls up")
	slowDialling      = counted("dial: with 4.6 s between keys")
	hotlineDialled    = counted("dial: by a hotline")

	callbackOffHook    = counted("callback: with nobody moving")
	callbackRang       = counted("callback: to a phone that was lifted")
	callbackInSilence  = counted("callback: in silence")
	callbackUnknown    = counted("callback: from an unknown number")
	callbackPastCalls  = counted("callback: with lesser calls up")
	callbackPastHold   = counted("callback: with a SIP phone on hold")
	callbackPastAuto   = counted("callback: with a SIP phone unattended")
	callbackPastFrozen = counted("callback: with a frozen socket")
	callbackRegistered = counted("callback: to a registered line")
	callbackByBackup   = counted("callback: by the backup line")
	callbackOfTwo      = counted("callback: by a backup line with two borrowers")
	callbackKept       = counted("callback: kept through something lesser")

	reportToCentre  = counted("report: heard at an emergency number")
	reportToPrivate = counted("report: heard at a private number")
	reportToSecond  = counted("report: heard at the second number of a list")
	reportConfirmed = counted("report: confirmed by a key")
	reportByBackup  = counted("report: heard by the backup line")
	reportByTalk    = counted("report: settled by a person")
	reportGivenUp   = counted("report: given up with an alarm")
	cutShort        = counted("report: answered and cut short")

	handsFreeHeard   = counted("privacy: frames granted by hands_free")
	autoAnswerHeard  = counted("privacy: frames granted by auto_answer")
	talkBackHeard    = counted("privacy: frames granted by talk-back")
	outsideTheWindow = counted("privacy: calls outside the window")
	lenderCalled     = counted("privacy: customers of the backup line")

	referrals = counted("no-false-call: referrals to an emergency number")

	ringback        = counted("honest: ringback")
	noPhoneAlarm    = counted("honest: callbacks with no phone")
	cutOffAlarm     = counted("honest: calls cut off by a crash")
	frozenUnplugged = counted("honest: frozen sockets closed")

	linesRemoved = counted("no-leak: lines removed")

	phoneHolds  = counted("story: holds by the SIP phone")
	farEndHolds = counted("story: holds by the far end")
	rehearsals  = counted("story: rehearsals")
	reloads     = counted("story: reloads")
	renames     = counted("story: renames")
	crashes     = counted("story: crashes")

	triggersFired = map[triggerSort]feature{
		{"person", false}: counted("story: loud buttons"),
		{"person", true}:  counted("story: silent buttons"),
		{"fire", false}:   counted("story: fire sensors"),
		{"other", false}:  counted("story: other loud sensors"),
		{"other", true}:   counted("story: other silent sensors"),
	}

	// loggedFeatures are counted from the adapter's log, by message.
	loggedFeatures = map[string]feature{
		"page.listening":    counted("story: stations that heard a page"),
		"quake.warning":     counted("story: earthquake warnings"),
		"message.recording": counted("story: calls taken by the answering machine"),
	}
)

type triggerSort struct {
	kind   string
	silent bool
}

// tally counts what has been put to the test.
type tally map[feature]int

// check fails if a run was long enough for every feature, and lacks one.
func (counts tally) check(t *testing.T, seeds uint64) {
	var table strings.Builder
	for _, f := range slices.Sorted(slices.Values(features)) {
		fmt.Fprintf(&table, "\n%9d  %s", counts[f], f)
		if counts[f] == 0 && seeds >= tallySeeds {
			t.Errorf("%d stories never had this: %s", seeds, f)
		}
	}
	t.Log(table.String())
}

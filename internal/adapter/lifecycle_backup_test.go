package adapter_test

import (
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/sip"
)

const (
	lenderNumber = "0355550101"
	lendingLine  = `
  - {name: office, number: ` + lenderNumber + `, server: $CENTRE, register: false, ports: [{name: desk}]}`
	borrowingLobby = rig.Lobby + `
    ports: [{name: red, role: dedicated}]
    emergency: {report: {to: 119, message: message.wav, repeats: 3, backup_line: office}}`
	borrowingAnnex = `
  - name: annex
    number: 0355550102
    server: $CENTRE
    register: false
    ports: [{name: side, role: dedicated}]
    emergency: {report: {to: 110, message: message.wav, repeats: 1, backup_line: office}}`
	noBackup = ", backup_line: office"
)

// failOver refuses a line's report, so that it comes again by the backup line, and answers that.
func failOver(r *rig.Rig, line, number string) (hearItOut func()) {
	r.T.Helper()
	pressOn(r, line)
	r.Next(number).Reject(503)
	call := r.AnswerNext(number)
	if got := call.Caller().Number; got != lenderNumber {
		r.T.Fatalf("the second attempt came from %s", got)
	}
	r.Hears(call.Heard(), rig.MessageHz)
	return func() {
		r.T.Helper()
		r.AwaitEnd(call)
		r.Pass(time.Second)
	}
}

// expectReturned checks that even the centre's call to the lender rings its own phone, and no other.
func expectReturned(r *rig.Rig, borrowers ...*rig.Phone) {
	r.T.Helper()
	for _, phone := range borrowers {
		phone.Seen.Clear()
	}
	desk := r.Attach("desk", false)
	r.Centre.Dial(lenderNumber, sip.Identity{Number: "119"}, false)
	desk.Await(phoneport.BellOn)
	r.Pass(3 * time.Second)
	for _, phone := range borrowers {
		if events := phone.Events(); len(events) > 0 {
			r.T.Errorf("%s noticed %v", phone.Port, events)
		}
	}
}

func TestABackupLineIsHeldForTheWindowAndThenReturned(t *testing.T) {
	for change, oldNew := range map[string][]string{
		"none":                {},
		"no backup_line":      {noBackup, ""},
		"another backup_line": {"backup_line: office", "backup_line: annex"},
		"lender renamed":      {"office", "shop"},
		"borrower renamed":    {"name: lobby", "name: foyer"},
		"names swapped":       {"office", "annex", "annex", "office"},
	} {
		t.Run(change, func(t *testing.T) {
			forEachRenaming(t, borrowingLobby+lendingLine+plainAnnex, func(_ *testing.T, r *rig.Rig, apply func(...string)) {
				failOver(r, "lobby", "119")()
				apply(oldNew...)
				red := r.Attach("red", false)
				callBackOn(r, lenderNumber, "119", red)
				closeWindowOf(r, "lobby")
				expectReturned(r, red)
			})
		})
	}
}

func TestABackupLineThatWasNeverUsedIsNotClaimed(t *testing.T) {
	forEachRenaming(t, borrowingLobby+lendingLine+plainAnnex, func(_ *testing.T, r *rig.Rig, apply func(...string)) {
		failOver(r, "lobby", "119")()
		apply("backup_line: office", "backup_line: annex")
		side := r.Attach("side", false)
		r.Attach("red", false).PickUp()
		r.Centre.Dial("0355550102", sip.Identity{Number: "119"}, false)
		side.Await(phoneport.BellOn)
	})
}

func TestARemovedBackupLineLingersForItsBorrower(t *testing.T) {
	rig.Run(t, borrowingLobby+lendingLine, func(_ *testing.T, r *rig.Rig) {
		red := r.Attach("red", false)
		hearItOut := failOver(r, "lobby", "119")
		reloadAs(r, strings.Replace(borrowingLobby, noBackup, "", 1))
		hearItOut()
		r.NoCallFor(time.Minute)
		callBackOn(r, lenderNumber, "119", red)
		closeWindowOf(r, "lobby")
		expectLines(r, "lobby")
	})
}

func TestARemovedLineCanStillTurnToItsRemovedBackup(t *testing.T) {
	rig.Run(t, borrowingLobby+lendingLine+plainAnnex, func(_ *testing.T, r *rig.Rig) {
		r.Rehearse("")
		reloadAs(r, annexAlone)
		r.Pass(5 * time.Second)
		failOver(r, "lobby", "119")()
		callBackOn(r, lenderNumber, "119", r.Attach("red", false))
		closeWindowOf(r, "lobby")
		expectLines(r, "annex")
	})
}

func TestARemovedBorrowerReturnsItsBackupLine(t *testing.T) {
	rig.Run(t, borrowingLobby+lendingLine, func(_ *testing.T, r *rig.Rig) {
		failOver(r, "lobby", "119")()
		reloadAs(r, "lines:"+lendingLine)
		callBackOn(r, lenderNumber, "119", r.Attach("red", false))
		closeWindowOf(r, "lobby")
		expectLines(r, "office")
		expectReturned(r)
	})
}

func TestABackupLineKeepsTheNumberThatItLent(t *testing.T) {
	rig.Run(t, borrowingLobby+lendingLine, func(_ *testing.T, r *rig.Rig) {
		failOver(r, "lobby", "119")()
		r.Reload(lenderNumber, "0355550109")
		callBackOn(r, lenderNumber, "119", r.Attach("red", false))
		closeWindowOf(r, "lobby")
		r.Refused(r.Centre.Dial(lenderNumber, sip.Identity{Number: "119"}, false), 404)
	})
}

func TestABackupLineIsReturnedByEachBorrowerInTurn(t *testing.T) {
	for _, c := range []struct{ first, last, caller, port string }{
		{"annex", "lobby", "119", "red"},
		{"lobby", "annex", "110", "side"},
	} {
		t.Run(c.first+" first", func(t *testing.T) {
			rig.Run(t, borrowingLobby+lendingLine+borrowingAnnex, func(_ *testing.T, r *rig.Rig) {
				failOver(r, "lobby", "119")()
				failOver(r, "annex", "110")()
				r.Reload(noBackup, "")
				closeWindowOf(r, c.first)
				phone := r.Attach(c.port, false)
				callBackOn(r, lenderNumber, c.caller, phone)
				closeWindowOf(r, c.last)
				expectReturned(r, phone)
			})
		})
	}
}

func TestABackupLineIsReturnedWhileItsBorrowerMakesAnOrdinaryCall(t *testing.T) {
	file := strings.Replace(borrowingLobby, ", role: dedicated", "", 1) + lendingLine
	rig.Run(t, file, func(_ *testing.T, r *rig.Rig) {
		failOver(r, "lobby", "119")()
		red := r.Attach("red", false)
		red.PickUp()
		red.Keys("2001#")
		r.Converse(r.AnswerNext("2001"), red)
		closeWindowOf(r, "lobby")
		expectReturned(r)
	})
}

func TestABackupLineWithANewLoginStaysBorrowed(t *testing.T) {
	forEachRenaming(t, borrowingLobby+lendingLine, func(_ *testing.T, r *rig.Rig, apply func(...string)) {
		failOver(r, "lobby", "119")()
		apply("name: office", "name: office, username: "+lenderNumber+"a")
		callBackOn(r, lenderNumber, "119", r.Attach("red", false))
	})
}

func TestACallbackByAFormerBackupLineWaitsForAPhoneAfterARestart(t *testing.T) {
	rig.Run(t, borrowingLobby+lendingLine, func(_ *testing.T, r *rig.Rig) {
		failOver(r, "lobby", "119")()
		r.Edit(noBackup, "")
		r.Restart()
		r.Centre.Dial(lenderNumber, sip.Identity{Number: "119"}, false)
		r.Pass(time.Second)
		r.Attach("red", false).Await(phoneport.BellOn)
	})
}

package adapter_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/internal/remote"
	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/internal/voicemail"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/sip"
)

const (
	guardedLobby = `
  - name: lobby
    number: ` + rig.LineNumber + `
    server: $CENTRE
    register: false
    ports: [{name: red, role: dedicated}]
    emergency:
      report: {to: 119, message: message.wav, repeats: 3}
      sensors: [{name: smoke}]
      callback: {window: 10m}`
	plainAnnex = `
  - {name: annex, number: 0355550102, server: $CENTRE, register: false, ports: [{name: side}]}`
	lobbyAndAnnex = "lines:" + guardedLobby + plainAnnex
	annexAlone    = "lines:" + plainAnnex
)

func reloadAs(r *rig.Rig, file string) (waiting []string) {
	r.T.Helper()
	r.Configure(file)
	return r.Reload().Waiting
}

func pressOn(r *rig.Rig, line string) {
	r.T.Helper()
	r.Ask("POST lines/"+line+"/report", "", http.StatusAccepted, "")
}

func closeWindowOf(r *rig.Rig, line string) {
	r.T.Helper()
	r.Ask("DELETE lines/"+line+"/window", "", http.StatusOK, "")
	r.Pass(2 * time.Second)
}

// hearOut answers a report, and listens until the adapter clears.
func hearOut(r *rig.Rig, number string) {
	r.T.Helper()
	call := r.AnswerNext(number)
	r.Hears(call.Heard(), rig.MessageHz)
	r.AwaitEnd(call)
	r.Pass(time.Second)
}

// callBackOn has a caller ring a number, and talk with a phone that was lifted before.
func callBackOn(r *rig.Rig, number, caller string, phone *rig.Phone) {
	r.T.Helper()
	phone.PickUp()
	call := r.Centre.Dial(number, sip.Identity{Number: caller}, false)
	r.Converse(call, phone)
	putDown(r, call, phone)
}

func putDown(r *rig.Rig, call *psap.Call, phone *rig.Phone) {
	call.HangUp()
	phone.HangUp()
	r.Pass(3 * time.Second)
}

func expectLines(r *rig.Rig, want ...string) {
	r.T.Helper()
	var names []string
	for _, line := range r.Adapter.Exchange().Status().Lines {
		names = append(names, line.Name)
	}
	if !slices.Equal(names, want) {
		r.T.Fatalf("the lines are %q, want %q", names, want)
	}
}

func expectWindow(r *rig.Rig, line string, want bool) {
	r.T.Helper()
	if open := r.LineNamed(line).Status().WindowUntil != nil; open != want {
		r.T.Fatalf("the window of %s is open: %t, want %t", line, open, want)
	}
}

func TestRenameLetsAReportBeHeardOut(t *testing.T) {
	rig.Run(t, lobbyAndAnnex, func(t *testing.T, r *rig.Rig) {
		red := r.Attach("red", false)
		r.Press()
		call := r.AnswerNext("119")
		r.Hears(call.Heard(), rig.MessageHz)
		if waiting := r.Reload("name: lobby", "name: foyer").Waiting; len(waiting) > 0 {
			t.Errorf("waiting: %q", waiting)
		}
		r.Pass(time.Second)
		call.Heard().Reset()
		r.Hears(call.Heard(), rig.MessageHz)
		r.AwaitEnd(call)
		r.NoCallFor(time.Minute)
		if got := r.Adapter.Reporter().Status(); len(got) != 1 || got[0].Line != "foyer" || got[0].Episodes[0].Active {
			t.Errorf("the reports are %+v", got)
		}
		if ended := r.Await(exchange.CallEnded, ""); ended.Line != "foyer" {
			t.Errorf("the call ended on %s", ended.Line)
		}
		callBackOn(r, rig.LineNumber, "119", red)
	})
}

func TestRenameLetsAReportBeRedialled(t *testing.T) {
	rig.Run(t, lobbyAndAnnex, func(_ *testing.T, r *rig.Rig) {
		r.Press()
		r.Next("119").Reject(486)
		r.Pass(100 * time.Millisecond)
		r.Reload("name: lobby", "name: foyer")
		hearOut(r, "119")
		r.NoCallFor(time.Minute)
	})
}

func TestEveryNameOfALineWorksWhileItsWindowIsOpen(t *testing.T) {
	for _, name := range []string{"lobby", "foyer", "hall"} {
		t.Run(name, func(t *testing.T) {
			rig.Run(t, lobbyAndAnnex, func(_ *testing.T, r *rig.Rig) {
				r.Rehearse("")
				r.Reload("name: lobby", "name: foyer")
				r.Reload("name: foyer", "name: hall")
				r.Pass(5 * time.Second)
				pressOn(r, name)
				hearOut(r, "119")
				r.Ask("POST lines/"+name+"/sensors/smoke", "", http.StatusAccepted, "")
				hearOut(r, "119")

				closeWindowOf(r, name)
				expectLines(r, "hall", "annex")
				r.Ask("POST lines/lobby/report", "", http.StatusNotFound, "no line named")
				r.Ask("POST lines/foyer/report", "", http.StatusNotFound, "no line named")
			})
		})
	}
}

func TestAnIdleLineDropsItsOldNameAtOnce(t *testing.T) {
	rig.Run(t, lobbyAndAnnex, func(_ *testing.T, r *rig.Rig) {
		r.Reload("name: lobby", "name: foyer")
		r.Ask("POST lines/lobby/sensors/smoke", "", http.StatusNotFound, "no line named")
		r.Ask("POST lines/foyer/sensors/smoke", "", http.StatusAccepted, "")
		hearOut(r, "119")
	})
}

func TestARenamedLineKeepsItsRegistration(t *testing.T) {
	const file = "lines: [{name: lobby, number: 0355550100, server: $CENTRE, password: " + rig.Password + ", ports: [{name: red}]}]"
	rig.Run(t, file, func(t *testing.T, r *rig.Rig) {
		r.Await(exchange.LineUp, "")
		var messages rig.Journal[sip.Trace]
		r.Adapter.SetTrace(messages.Add)
		r.Reload("name: lobby", "name: foyer")
		r.Pass(5 * time.Second)
		if m, found := messages.Take(func(m sip.Trace) bool { return strings.HasPrefix(m.Text, "REGISTER") }); found {
			t.Errorf("the line registered again:\n%s", m.Text)
		}
		r.ExpectNo(exchange.LineDown)
	})
}

func TestAnMQTTSensorFollowsARename(t *testing.T) {
	t.Parallel()
	broker := testenv.StartMosquitto(t, "")
	r := rig.StartReal(t, rig.Lobby+fmt.Sprintf(sensorLine, "{name: smoke, mqtt: {topic: smoke, field: smoke}}", "mqtt: {broker: '"+broker.Addr+"'}"))
	r.Rehearse("")
	r.Reload("name: lobby", "name: foyer")
	broker.Publish("smoke", `{"smoke":true}`)
	r.Hears(r.AnswerNext("0355550199").Heard(), rig.MessageHz)
}

// renamings are the ways in which an edited file comes into force.
var renamings = map[string]func(r *rig.Rig, oldNew ...string){
	"reload": func(r *rig.Rig, oldNew ...string) { r.Reload(oldNew...) },
	"restart": func(r *rig.Rig, oldNew ...string) {
		r.Edit(oldNew...)
		r.Restart()
	},
	"reload and restart": func(r *rig.Rig, oldNew ...string) {
		r.Reload(oldNew...)
		r.Restart()
	},
	"reload and a crash before the write": func(r *rig.Rig, oldNew ...string) {
		r.Pass(time.Second)
		r.Reload(oldNew...)
		r.Crash()
		r.Boot()
	},
}

func forEachRenaming(t *testing.T, file string, test func(t *testing.T, r *rig.Rig, rename func(oldNew ...string))) {
	for name, rename := range renamings {
		t.Run(name, func(t *testing.T) {
			rig.Run(t, file, func(t *testing.T, r *rig.Rig) {
				test(t, r, func(oldNew ...string) { rename(r, oldNew...) })
			})
		})
	}
}

func TestTheWindowAndTheOldNameFollowARename(t *testing.T) {
	forEachRenaming(t, lobbyAndAnnex, func(_ *testing.T, r *rig.Rig, rename func(...string)) {
		r.Press()
		hearOut(r, "119")
		rename("name: lobby", "name: foyer")
		r.NoCallFor(time.Minute)
		callBackOn(r, rig.LineNumber, "119", r.Attach("red", false))
		pressOn(r, "lobby")
		hearOut(r, "119")
	})
}

func TestAnUnfinishedReportFollowsARename(t *testing.T) {
	forEachRenaming(t, lobbyAndAnnex, func(_ *testing.T, r *rig.Rig, rename func(...string)) {
		r.Press()
		r.Next("119").Reject(486)
		r.Pass(100 * time.Millisecond)
		rename("name: lobby", "name: foyer")
		hearOut(r, "119")
		r.NoCallFor(time.Minute)
	})
}

func TestTwoLinesSwapNames(t *testing.T) {
	forEachRenaming(t, lobbyAndAnnex, func(_ *testing.T, r *rig.Rig, rename func(...string)) {
		r.Press()
		hearOut(r, "119")
		rename("name: lobby", "name: annex", "name: annex", "name: lobby")
		expectWindow(r, "annex", true)
		expectWindow(r, "lobby", false)
		callBackOn(r, rig.LineNumber, "119", r.Attach("red", false))
		pressOn(r, "annex")
		hearOut(r, "119")
	})
}

func TestANewLineUnderAnOldNameInheritsNothing(t *testing.T) {
	forEachRenaming(t, lobbyAndAnnex, func(_ *testing.T, r *rig.Rig, rename func(...string)) {
		r.Rehearse("")
		rename("name: lobby", "name: foyer", "name: annex, number: 0355550102", "name: lobby, number: 0355550103")
		expectLines(r, "foyer", "lobby")
		expectWindow(r, "foyer", true)
		expectWindow(r, "lobby", false)
	})
}

func TestMessagesAndRemoteControlFollowARename(t *testing.T) {
	const file = rig.Lobby + `
    ports: [{name: red}]
    voicemail: {rings: 1, greeting: message.wav, language: en}
    remote: {from: [` + relative + `], pin: 024681, answer_after: 0s}
    emergency: {report: {to: 119, message: message.wav}, sensors: [{name: smoke}]}`
	forEachRenaming(t, file, func(t *testing.T, r *rig.Rig, rename func(...string)) {
		call := r.CallFrom("0355550123")
		talkToMachine(r, call)
		call.HangUp()
		id := r.Await(voicemail.Recorded, "").Detail
		askRemote(r, "POST", "remote", `{"automatic":false}`, http.StatusOK)
		awaitUse(r, remote.AutomaticOff)

		rename("name: lobby", "name: foyer")
		r.Ask("GET lines/foyer/messages/"+id+"/audio", "", http.StatusOK, "WAVE")
		keyIn(r, callForControl(r), "024681#", remote.Admitted)
		var state remote.State
		r.Must(json.Unmarshal(r.Ask("GET lines/foyer/remote", "", http.StatusOK, ""), &state))
		if state.Automatic || len(state.Uses) != 2 {
			t.Errorf("remote control is %+v", state)
		}
	})
}

func TestARecordingGoesOnThroughARename(t *testing.T) {
	const file = rig.Lobby + "\n    ports: [{name: red}]\n    voicemail: {rings: 1, greeting: message.wav, language: en}"
	rig.Run(t, file, func(_ *testing.T, r *rig.Rig) {
		call := r.CallFrom("0355550123")
		talkToMachine(r, call)
		r.Reload("name: lobby", "name: foyer")
		r.Pass(time.Second)
		call.HangUp()
		id := r.Await(voicemail.Recorded, "").Detail
		r.Restart()
		r.Ask("GET lines/foyer/messages/"+id+"/audio", "", http.StatusOK, "WAVE")
	})
}

func TestARemovedLineLingersWholeUntilItsEmergencyIsOver(t *testing.T) {
	rig.Run(t, lobbyAndAnnex, func(t *testing.T, r *rig.Rig) {
		r.Press()
		r.Next("119").Reject(486)
		if waiting := reloadAs(r, annexAlone); len(waiting) != 1 || !strings.Contains(waiting[0], "line lobby") {
			t.Errorf("waiting: %q", waiting)
		}
		hearOut(r, "119")
		r.Reload()
		r.Ask("POST lines/lobby/sensors/smoke", "", http.StatusAccepted, "")
		hearOut(r, "119")
		red := r.Attach("red", false)
		callBackOn(r, rig.LineNumber, "119", red)

		r.Pass(11 * time.Minute)
		expectLines(r, "annex")
		r.Ask("POST lines/lobby/report", "", http.StatusNotFound, "no line named")
		r.Refused(r.CallFrom("119"), 404)
		if red.Err() == nil {
			t.Error("the removed line's phone is still attached")
		}
	})
}

func TestAnIdleLineIsRemovedAtOnce(t *testing.T) {
	rig.Run(t, lobbyAndAnnex, func(t *testing.T, r *rig.Rig) {
		if waiting := reloadAs(r, annexAlone); len(waiting) > 0 {
			t.Errorf("waiting: %q", waiting)
		}
		expectLines(r, "annex")
	})
}

func TestALingeringLineThatIsPutBackStays(t *testing.T) {
	for _, name := range []string{"lobby", "foyer"} {
		t.Run(name, func(t *testing.T) {
			rig.Run(t, lobbyAndAnnex, func(t *testing.T, r *rig.Rig) {
				red := r.Attach("red", false)
				red.PickUp()
				red.Keys("119")
				call := r.AnswerNext("119")
				reloadAs(r, annexAlone)
				r.Pass(5 * time.Second)
				if waiting := reloadAs(r, strings.Replace(lobbyAndAnnex, "lobby", name, 1)); len(waiting) > 0 {
					t.Errorf("waiting: %q", waiting)
				}
				r.Converse(call, red)
				putDown(r, call, red)
				closeWindowOf(r, name)
				expectLines(r, name, "annex")
				pressOn(r, name)
				hearOut(r, "119")
			})
		})
	}
}

func TestALineThatIsPutBackLaterRepeatsNoReport(t *testing.T) {
	file := strings.Replace(lobbyAndAnnex, "repeats: 3", "repeats: 1, again_after: 15m", 1)
	rig.Run(t, file, func(_ *testing.T, r *rig.Rig) {
		r.Press()
		hearOut(r, "119")
		reloadAs(r, annexAlone)
		closeWindowOf(r, "lobby")
		expectLines(r, "annex")
		reloadAs(r, file)
		r.NoCallFor(20 * time.Minute)
	})
}

func TestARemovedLineLingersWhenAnotherTakesItsName(t *testing.T) {
	rig.Run(t, lobbyAndAnnex, func(_ *testing.T, r *rig.Rig) {
		red := r.Attach("red", false)
		r.Press()
		r.Next("119").Reject(486)
		reloadAs(r, strings.Replace(annexAlone, "annex", "lobby", 1))
		expectLines(r, "lobby~removed", "lobby")
		hearOut(r, "119")
		expectWindow(r, "lobby", false)
		callBackOn(r, rig.LineNumber, "119", red)
		closeWindowOf(r, "lobby~removed")
		expectLines(r, "lobby")
	})
}

func TestAPortStaysWithARemovedLineUntilItsWindowCloses(t *testing.T) {
	rig.Run(t, lobbyAndAnnex, func(_ *testing.T, r *rig.Rig) {
		red := r.Attach("red", false)
		r.Press()
		hearOut(r, "119")
		reloadAs(r, strings.Replace(annexAlone, "{name: side}", "{name: red}", 1))
		callBackOn(r, rig.LineNumber, "119", red)

		closeWindowOf(r, "lobby")
		r.Pass(time.Second)
		red = r.Attach("red", false)
		r.Centre.Dial("0355550102", sip.Identity{Number: "0355550123"}, false)
		red.Await(phoneport.BellOn)
	})
}

func TestTheOldNumberTakesTheCallbackUntilTheWindowCloses(t *testing.T) {
	const newNumber = "0355550109"
	rig.Run(t, lobbyAndAnnex, func(t *testing.T, r *rig.Rig) {
		red := r.Attach("red", false)
		r.Press()
		hearOut(r, "119")
		r.Reload(rig.LineNumber, newNumber)
		callBackOn(r, rig.LineNumber, "119", red)
		callBackOn(r, newNumber, "119", red)

		r.Press()
		call := r.AnswerNext("119")
		if got := call.Caller().Number; got != newNumber {
			t.Errorf("a new call shows %s", got)
		}
		r.AwaitEnd(call)
		r.Pass(time.Second)
		closeWindowOf(r, "lobby")
		r.Refused(r.CallFrom("119"), 404)
	})
}

func TestALoginThatIsChangedAndChangedBackStaysRegistered(t *testing.T) {
	const file = "lines: [{name: lobby, number: 0355550100, server: $CENTRE, username: first, password: " + rig.Password + ", ports: [{name: red}]}]"
	rig.Run(t, file, func(t *testing.T, r *rig.Rig) {
		r.Await(exchange.LineUp, "")
		red := r.Attach("red", false)
		rings := func(user string) bool {
			call := r.Centre.DialUser(user, sip.Identity{Number: "0355550123"})
			_, err := call.WaitRinging(r.Soon())
			putDown(r, call, red)
			return err == nil
		}
		r.Rehearse("")
		r.Reload("first", "second")
		r.Pass(time.Second)
		r.Reload("second", "first")
		r.Pass(time.Second)
		if !rings("first") || !rings("second") {
			t.Error("in the window, both logins must ring")
		}
		closeWindowOf(r, "lobby")
		if !rings("first") || rings("second") {
			t.Error("after the window, only the present login must ring")
		}
	})
}

func TestTheOldestFormerAccountsAreKept(t *testing.T) {
	rig.Run(t, lobbyAndAnnex, func(_ *testing.T, r *rig.Rig) {
		r.Rehearse("")
		numbers := []string{rig.LineNumber, "0355550111", "0355550112", "0355550113", "0355550114", "0355550115"}
		for i, next := range numbers[1:] {
			r.Reload(numbers[i], next)
		}
		red := r.Attach("red", false)
		r.Refused(r.Centre.Dial(numbers[4], sip.Identity{Number: "119"}, false), 404)
		for _, number := range slices.Delete(numbers, 4, 5) {
			callBackOn(r, number, "119", red)
		}
	})
}

func TestALineThatTakesTheLoginOfALineLongGoneKeepsItsOwnWindow(t *testing.T) {
	forEachRenaming(t, lobbyAndAnnex, func(_ *testing.T, r *rig.Rig, apply func(...string)) {
		apply(strings.ReplaceAll(guardedLobby, "$CENTRE", r.Centre.Addr().String()), "")
		r.Must(r.LineNamed("annex").Rehearse(""))
		apply("0355550102", rig.LineNumber)
		expectWindow(r, "annex", true)
	})
}

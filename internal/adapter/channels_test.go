package adapter_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/sip"
)

const officeNumber = "0355550101"

// addOffice reloads with a second line, whose settings follow its server.
func addOffice(r *rig.Rig, lobby, office string) {
	r.T.Helper()
	r.Configure(fmt.Sprintf("%s%s\n  - {name: office, number: %s, server: $CENTRE, register: false, %s}", rig.Lobby, lobby, officeNumber, office))
	r.Reload()
}

func TestEmergencyCallPreemptsAnotherLineOfItsPool(t *testing.T) {
	const lobby = `
    pool: fibre
    channels: 1
    ports: [{name: red, role: dedicated}]`
	rig.Run(t, rig.Lobby+lobby, func(t *testing.T, r *rig.Rig) {
		addOffice(r, lobby, "pool: fibre, ports: [{name: desk}]")
		red, desk := r.Attach("red", false), r.Attach("desk", false)
		desk.PickUp()
		desk.Keys("2001#")
		ordinary := r.AnswerNext("2001")
		r.Converse(desk, ordinary)

		var mu sync.Mutex
		var wire []string
		r.Adapter.SetTrace(func(m sip.Trace) {
			mu.Lock()
			defer mu.Unlock()
			if method, _, _ := strings.Cut(m.Text, " "); method == "BYE" || method == "INVITE" {
				wire = append(wire, method)
			}
		})
		red.PickUp()
		red.Keys("119")
		r.AwaitEnd(ordinary)
		r.Converse(red, r.AnswerNext("119"))
		r.Hears(desk.Heard(), 440, 620)
		r.Refused(r.Centre.Dial(officeNumber, sip.Identity{Number: "2001"}, false), 486)

		mu.Lock()
		defer mu.Unlock()
		if wire[0] != "BYE" {
			t.Errorf("the INVITE did not wait for the BYE: %v", wire)
		}
	})
}

func TestCallbackToTheBackupLineReachesTheReportingOne(t *testing.T) {
	const lobby = `
    ports: [{name: red, role: dedicated}]
    emergency: {report: {to: 2001, message: message.wav, repeats: 1, backup_line: office}}`
	rig.Run(t, rig.Lobby, func(t *testing.T, r *rig.Rig) {
		addOffice(r, lobby, "ports: []")
		red := r.Attach("red", false)
		r.Press()
		r.Next("2001").Reject(503)
		second := r.AnswerNext("2001")
		if from := second.Caller().Number; from != officeNumber {
			t.Errorf("the second attempt came from %s", from)
		}
		r.Hears(second.Heard(), rig.MessageHz)
		r.AwaitEnd(second)

		red.PickUp()
		callback := r.Centre.Dial(officeNumber, sip.Identity{Number: "2001"}, false)
		r.Await(exchange.PortConnected, "red")
		r.Converse(red, callback)
	})
}

package adapter_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/sip"
)

const officeNumber = "0355550101"

// addOffice reloads with a second line, whose settings follow its server.
func (r *rig) addOffice(lobby, office string) {
	r.t.Helper()
	r.configure(fmt.Sprintf("%s\n  - {name: office, number: %s, server: %q, register: false, %s}", lobby, officeNumber, r.centre.Addr(), office))
	_, err := r.adapter.Reload()
	r.must(err)
}

func TestEmergencyCallPreemptsAnotherLineOfItsPool(t *testing.T) {
	const lobby = `
    pool: fibre
    channels: 1
    ports: [{name: red, role: dedicated}]`
	r := start(t, lobby)
	r.addOffice(lobby, "pool: fibre, ports: [{name: desk}]")
	red, desk := r.attach("red", false), r.attach("desk", false)
	desk.lift()
	desk.dial("2001#")
	ordinary := r.answerNext("2001")
	r.converse(desk, ordinary)

	var mu sync.Mutex
	var wire []string
	r.adapter.SetTrace(func(m sip.Trace) {
		mu.Lock()
		defer mu.Unlock()
		if method, _, _ := strings.Cut(m.Text, " "); method == "BYE" || method == "INVITE" {
			wire = append(wire, method)
		}
	})
	red.lift()
	red.dial("119")
	r.awaitEnd(ordinary)
	r.converse(red, r.answerNext("119"))
	r.hears(desk.Heard(), 440, 620)
	r.refused(r.centre.Dial(officeNumber, sip.Identity{Number: "2001"}, false), 486)

	mu.Lock()
	defer mu.Unlock()
	if wire[0] != "BYE" {
		t.Errorf("the INVITE did not wait for the BYE: %v", wire)
	}
}

func TestCallbackToTheBackupLineReachesTheReportingOne(t *testing.T) {
	const lobby = `
    ports: [{name: red, role: dedicated}]
    emergency: {report: {to: 2001, message: message.wav, repeats: 1, backup_line: office}}`
	r := start(t, "")
	r.addOffice(lobby, "ports: []")
	red := r.attach("red", false)
	r.report()
	r.next("2001").Reject(503)
	second := r.answerNext("2001")
	if from := second.Caller().Number; from != officeNumber {
		t.Errorf("the second attempt came from %s", from)
	}
	r.hears(second.Heard(), messageHz)
	r.awaitEnd(second)

	red.lift()
	callback := r.centre.Dial(officeNumber, sip.Identity{Number: "2001"}, false)
	r.await(exchange.PortConnected, "red")
	r.converse(red, callback)
}

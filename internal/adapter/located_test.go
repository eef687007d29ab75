package adapter_test

import (
	"strings"
	"testing"

	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/internal/testutil/rig"
)

const (
	fireURN     = "urn:service:sos.fire"
	locatedFile = rig.Lobby + `
    ports: [{name: hall}]
    emergency:
      prefix: 0
      send_location: true
      service_urn: true
      report: {to: 119, message: message.wav, repeats: 1, backup_line: office}
  - {name: office, number: ` + lenderNumber + `, server: $CENTRE, register: false, emergency: {prefix: 8}}
site: {latitude: 35.5, longitude: 139.25}`
)

func expectLocation(r *rig.Rig, call *psap.Call, want bool) {
	r.T.Helper()
	invite := r.Invite(call)
	if strings.Contains(invite, "Geolocation") != want || strings.Contains(invite, "35.5") != want {
		r.T.Errorf("want a location: %t, in:\n%s", want, invite)
	}
}

func TestOnlyAnEmergencyNumberGetsTheLocationAndTheURN(t *testing.T) {
	for keys, callee := range map[string]string{
		"119": fireURN, "0119": fireURN, "184110": "urn:service:sos.police",
		"8119#": "8119", "0" + customer + "#": "0" + customer,
	} {
		t.Run(keys, func(t *testing.T) {
			rig.Run(t, locatedFile, func(_ *testing.T, r *rig.Rig) {
				liftAndDial(r, "hall", keys)
				expectLocation(r, r.Next(callee), strings.HasPrefix(callee, "urn:"))
			})
		})
	}
}

func TestAReportToAPrivateNumberAndARehearsalGetNoLocation(t *testing.T) {
	rig.Run(t, strings.Replace(locatedFile, "to: 119", "to: "+relative, 1), func(_ *testing.T, r *rig.Rig) {
		r.Rehearse(neighbour)
		expectLocation(r, r.Next(neighbour), false)
		r.Press()
		for range 2 { // by the line, and by its backup
			call := r.Next(relative)
			expectLocation(r, call, false)
			call.Reject(486)
		}
	})
}

func TestAReportByABackupLineHasThatLinesPrefixAndTheLocation(t *testing.T) {
	for urn, callees := range map[string][]string{"true": {fireURN, fireURN}, "false": {"0119", "8119"}} {
		t.Run("service_urn: "+urn, func(t *testing.T) {
			rig.Run(t, strings.Replace(locatedFile, "service_urn: true", "service_urn: "+urn, 1), func(t *testing.T, r *rig.Rig) {
				r.Press()
				for i, from := range []string{rig.LineNumber, lenderNumber} {
					call := r.Next(callees[i])
					if call.Caller().Number != from {
						t.Errorf("attempt %d is from %+v", i+1, call.Caller())
					}
					expectLocation(r, call, true)
					call.Reject(486)
				}
			})
		})
	}
}

func TestABackupLineFallsBackOnItsOwnPrefixWhenTheURNIsRefused(t *testing.T) {
	rig.Run(t, locatedFile, func(_ *testing.T, r *rig.Rig) {
		r.Press()
		r.Next(fireURN).Reject(486)
		r.Next(fireURN).Reject(416)
		r.Hears(r.AnswerNext("8119").Heard(), rig.MessageHz)
	})
}

// A PBX may show an outside caller with its own outside-line digits.
func TestTheCallbackByABackupLineMayBearThatLinesPrefix(t *testing.T) {
	for _, caller := range []string{"119", "8119"} {
		t.Run(caller, func(t *testing.T) {
			rig.Run(t, locatedFile, func(_ *testing.T, r *rig.Rig) {
				r.Press()
				r.Next(fireURN).Reject(486)
				hearOut(r, fireURN)
				callBackOn(r, lenderNumber, caller, r.Attach("hall", false))
			})
		})
	}
}

func TestOnlyAReferralToAnEmergencyNumberGetsTheLocation(t *testing.T) {
	for target, want := range map[string]bool{"0110": true, customer: false} {
		t.Run(target, func(t *testing.T) {
			rig.Run(t, strings.Replace(locatedFile, "service_urn: true", "service_urn: false", 1), func(_ *testing.T, r *rig.Rig) {
				liftAndDial(r, "hall", "119")
				r.Refer(r.AnswerNext("0119"), target)
				expectLocation(r, r.Next(target), want)
			})
		})
	}
}

//go:build unix

package interop

import (
	"fmt"
	"net/netip"
	"testing"
)

// dialWithLocation dials 119 on a line that sends its site and a service URN.
func dialWithLocation(t *testing.T, server netip.AddrPort) *phone {
	t.Helper()
	a := install(t, fmt.Sprintf(`site: {latitude: 35.68, longitude: 139.77, civic: {country: JP, city: Chiyoda}}
lines:
  - name: %s
    number: %s
    server: %s
    username: 1001
    password: %s
    register: false
    keepalive: 0s
    ports:
      - {name: red, role: dedicated}
    emergency: {send_location: true, service_urn: true}`, lobby, lobbyNumber, server, password))
	a.serve()
	red := a.plugIn("red")
	lift(a, red)
	must(t, red.Dial("119"))
	return red
}

func TestSIPpReadsAndRefusesTheLocation(t *testing.T) {
	t.Parallel()
	binary(t)
	centre := newSIPp(t)
	refusing := centre.play("refuse-location")
	dialWithLocation(t, centre.addr)
	refusing.wantExit(0)
}

func TestCallPassesAKamailioThatKnowsNoServiceURN(t *testing.T) {
	t.Parallel()
	binary(t)
	k := startKamailio(t)
	centre := startBaresip(t, softphone{user: "119", server: k.plain, voice: centreVoice})
	red := dialWithLocation(t, k.plain)
	centre.answer()
	red.wantTalk(centre)
}

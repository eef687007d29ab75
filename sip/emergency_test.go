package sip

import (
	"io"
	"math"
	"mime"
	"mime/multipart"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/testenv"
)

const (
	fireURN     = "urn:service:sos.fire"
	plainInvite = "INVITE sip:5000@"
)

func lobbyLocation() *Location {
	return &Location{
		Point: &Point{35.68, -139.77},
		Civic: CivicAddress{Country: "JP", State: "東京都", Name: "A & B </ca:NAM>\r\n--"},
	}
}

func dialWithExtras(l testLine) (*Call, events) {
	return l.dial(Invite{To: "5000", MediaPort: 20000, Location: lobbyLocation(), ServiceURN: fireURN})
}

func (p *scriptedPeer) answerPlain(invite wire, ev events) {
	p.t.Helper()
	p.reply(invite.lacks(p.t, "urn:", "Geolocation", "boundary"), "200 OK", p.contact(), audio(4000, "0"))
	p.expect("ACK").lacks(p.t, "urn:")
	ev.expect(p.t, MediaChanged, Answered)
}

func TestLocationAndServiceURNThroughAChallenge(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		c, ev := dialWithExtras(r.trunk())
		r.server.reply(r.server.expect("INVITE "+fireURN), "407 Who", `Proxy-Authenticate: Digest realm="r", nonce="n"`)
		r.server.expect("ACK " + fireURN)
		invite := r.server.expect("INVITE "+fireURN).has(t, "To: <"+fireURN+">", "CSeq: 2 ", `uri="`+fireURN+`"`, "Geolocation-Routing: yes")

		_, params, err := mime.ParseMediaType(invite.header("Content-Type"))
		if err != nil {
			t.Fatal(err)
		}
		_, body, _ := strings.Cut(invite.text, "\r\n\r\n")
		parts := multipart.NewReader(strings.NewReader(body), params["boundary"])
		for _, want := range []struct{ kind, id, ending string }{
			{"application/sdp", "", "\r\n"},
			{"application/pidf+xml", strings.Replace(invite.header("Geolocation"), "cid:", "", 1), "</presence>"},
		} {
			part, err := parts.NextPart()
			if err != nil {
				t.Fatal(err)
			}
			content, err := io.ReadAll(part)
			if err != nil || part.Header.Get("Content-Type") != want.kind || part.Header.Get("Content-ID") != want.id || !strings.HasSuffix(string(content), want.ending) {
				t.Fatalf("want %v, got %v %q: %v", want, part.Header, content, err)
			}
		}

		r.server.reply(invite, "100 Trying")
		r.server.expectSilence(time.Minute)
		r.server.reply(invite, "200 OK", r.server.contact(), audio(4000, "0"))
		r.server.expect("ACK").has(t, "To: <"+fireURN+">")
		ev.expect(t, MediaChanged, Answered)
		c.HangUp()
		r.server.reply(r.server.expect("BYE").has(t, "To: <"+fireURN+">", "CSeq: 3 "), "200 OK")
		r.expectNothingKept()
	})
}

func TestCancelMatchesAServiceURN(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		c, _ := dialWithExtras(r.trunk())
		invite := r.server.expect("INVITE")
		r.server.reply(invite, "100 Trying")
		c.HangUp()
		r.server.reply(r.server.expect("CANCEL "+fireURN).has(t, "To: <"+fireURN+">"), "200 OK")
		r.server.reply(invite, "487 Cancelled")
		r.server.expect("ACK")
		r.server.expectSilence(time.Minute)
	})
}

func TestRefusedExtrasAreDroppedAtOnce(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, start := r.trunk(), time.Now()
		for _, status := range []string{"380", "400", "403", "404", "415", "416", "424", "480", "488", "500", "503", "513", "603"} {
			_, ev := dialWithExtras(line)
			r.server.reply(r.server.expect("INVITE "+fireURN), status+" No")
			r.server.expect("ACK")
			r.server.answerPlain(r.server.expect(plainInvite).has(t, "CSeq: 2 "), ev)
		}
		if took := time.Since(start); took != 0 {
			t.Errorf("the retries took %v", took)
		}
	})
}

func TestRefusalsThatEndACallWithExtras(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line := r.trunk()
		_, ev := dialWithExtras(line)
		r.server.reply(r.server.expect("INVITE"), "486 Busy")
		r.server.expect("ACK")
		ev.expectEnd(t, 486)

		_, ev = dialWithExtras(line)
		for range 2 {
			r.server.reply(r.server.expect("INVITE"), "404 No")
			r.server.expect("ACK")
		}
		ev.expectEnd(t, 404)
		r.expectNothingKept()
	})
}

func TestIgnoredExtrasAreDroppedAndALateCallCancelled(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		start := time.Now()
		c, ev := dialWithExtras(r.trunk())
		first := r.server.expect("INVITE")
		plain := r.server.await(plainInvite).lacks(t, first.header("Call-ID"))
		if took := time.Since(start); took != 2100*time.Millisecond {
			t.Errorf("the plain INVITE came after %v", took)
		}
		r.server.answerPlain(plain, ev)
		r.server.expectSilence(5 * time.Second)
		r.server.reply(first, "180 Ringing")
		r.server.reply(r.server.expect("CANCEL "+fireURN).has(t, first.header("Call-ID")), "200 OK")
		c.HangUp()
		r.server.reply(r.server.expect("BYE").has(t, plain.header("Call-ID")), "200 OK")
		r.expectNothingKept()
	})
}

func TestBackupGetsTheExtrasBeforeTheyAreDropped(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		line, backup := r.withBackup(false)
		_, ev := dialWithExtras(line)
		backup.expect("INVITE "+fireURN).has(t, "Geolocation")
		r.server.await(plainInvite).has(t, plainInvite+serverAddr)
		backup.answerPlain(backup.await(plainInvite).has(t, plainInvite+backupAddr), ev)
	})
}

func TestMalformedExtrasAreLeftOut(t *testing.T) {
	simulate(t, func(t *testing.T, r *rig) {
		_, ev := r.trunk().dial(Invite{
			To: "5000", MediaPort: 20000,
			ServiceURN: fireURN + "\r\nX: y", Location: &Location{Point: &Point{math.NaN(), 0}},
		})
		r.server.answerPlain(r.server.expect(plainInvite), ev)
	})
}

func TestLibxmlReadsTheLocation(t *testing.T) {
	t.Parallel()
	xmllint := testenv.Program(t, "xmllint")
	step := func(name, space string) string {
		return "/*[local-name()='" + name + "' and namespace-uri()='" + space + "']"
	}
	const pidf, gml = "urn:ietf:params:xml:ns:pidf", "http://www.opengis.net/gml"
	const geopriv, civic = pidf + ":geopriv10", pidf + ":geopriv10:civicAddr"
	object := step("presence", pidf) + step("tuple", pidf) + step("status", pidf) + step("geopriv", geopriv)
	info := object + step("location-info", geopriv)
	location := lobbyLocation()
	location.Measured = time.Date(2026, 1, 2, 9, 0, 0, 0, time.FixedZone("JST", 9*3600))
	for path, want := range map[string]string{
		info + step("Point", gml) + step("pos", gml):            "35.680000 -139.770000",
		info + step("civicAddress", civic) + step("A1", civic):  "東京都",
		info + step("civicAddress", civic) + step("NAM", civic): "A & B </ca:NAM>--",
		object + step("method", geopriv):                        "GPS",
		"/" + step("timestamp", pidf):                           "2026-01-02T00:00:00Z",
	} {
		cmd := exec.Command(xmllint, "--nonet", "--xpath", "string("+path+")", "-")
		cmd.Stdin = strings.NewReader(string(location.pidf("pres:a&b@example.net", time.Now())))
		if got, err := cmd.CombinedOutput(); err != nil || strings.TrimSpace(string(got)) != want {
			t.Errorf("%s: got %q, want %q: %v", path, got, want, err)
		}
	}
}

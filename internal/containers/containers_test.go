//go:build containers && linux

package containers

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ata/ata/internal/audiocheck"
	"github.com/ata/ata/internal/testenv"
)

const (
	trialFile   = "docker-compose.yml"
	lobbyNumber = "0355550100"
)

func TestMain(m *testing.M) {
	testenv.AllowParallel(4)
	os.Exit(m.Run())
}

func TestContainers(t *testing.T) {
	b := newBench(t)
	for name, test := range map[string]func(*testing.T){
		"report and restart": b.reportAndRestart,
		"softphone callback": b.softphoneCallback,
		"softphone dials in": b.softphoneDialsIn,
		"shared network":     b.sharedNetwork,
		"behind NAT":         b.behindNAT,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t)
		})
	}
}

func (b *bench) reportAndRestart(t *testing.T) {
	p := b.project(t, trialFile, "ata", "psap")
	adapter := p.up()
	centre := p.compose("ps", "-q", "psap")
	for published := range strings.Lines(run(t, nil, "docker", "port", centre)) {
		if !strings.Contains(published, "-> 127.0.0.1:") {
			t.Errorf("published beyond loopback: %s", published)
		}
	}
	p.wantConsole(token(t, adapter))
	phone, ear := p.lift(adapter)
	phone.Say(audiocheck.Tone(phoneVoice))
	run(t, nil, "docker", "exec", adapter, "ata", "report", "lobby", "-c", "ata.yaml")
	wantCallback(t, ear)
	phone.HangUp()
	awaitOutput(t, "PASSED", "docker", "logs", centre)
	awaitOutput(t, "65532:65532 healthy", "docker", "inspect", "-f", "{{.Config.User}} {{.State.Health.Status}}", adapter)

	before := token(t, adapter)
	p.compose("up", "-d", "--no-build", "--no-deps", "--force-recreate", "ata")
	adapter = p.compose("ps", "-q", "ata")
	awaitReady(t, adapter)
	if token(t, adapter) != before {
		t.Error("a new container has a new token")
	}
	awaitOutput(t, `"window_until":"`, "docker", "exec", adapter, "ata", "status", "--json", "-c", "ata.yaml")
}

func (b *bench) softphoneCallback(t *testing.T) {
	p := b.project(t, trialFile, "ata", "psap")
	p.up()
	wantCallback(t, softCall(t, p.sip, "hotline", "trial-hotline", "119", phoneVoice))
}

// A softphone at the centre plays the dispatcher, and calls one that holds the line.
func (b *bench) softphoneDialsIn(t *testing.T) {
	p := b.project(t, trialFile, "ata", "psap")
	adapter := p.up()
	run(t, nil, "docker", "exec", adapter, "ata", "test", "lobby", "-c", "ata.yaml")
	phone := softCall(t, p.sip, "hotline", "trial-hotline", "*10", phoneVoice)
	awaitOutput(t, `"off_hook":true`, "docker", "exec", adapter, "ata", "status", "--json", "-c", "ata.yaml")
	dispatcher := softCall(t, p.centre, "dispatcher", "", lobbyNumber, callerVoice)
	wantTone(t, phone, callerVoice, "the dispatcher")
	wantTone(t, dispatcher, phoneVoice, "the phone")
}

// The PBX's container stands in for the host, whose own network the tests never join.
func (b *bench) sharedNetwork(t *testing.T) {
	p := b.project(t, "deploy/pbx/host.yml", "ata")
	arguments := p.pbxArguments("127.0.0.1")
	p.extend(fmt.Sprintf(`services:
  ata:
    network_mode: service:pbx
    environment: {ATA_HTTP_LISTEN: "0.0.0.0:8080"}
  pbx:
    image: %s
    healthcheck: {disable: true}
    command: %s
    ports: ["%s:8080"]
`, b.image, strings.Join(arguments, " "), loopback(p.http)))
	p.dialForCallback()
}

// The PBX is a process on the host, at the gateway of a network that the test makes.
func (b *bench) behindNAT(t *testing.T) {
	p := b.project(t, "deploy/pbx/nat.yml", "ata")
	lan := uniqueName()
	run(t, nil, "docker", "network", "create", lan)
	t.Cleanup(func() { run(t, nil, "docker", "network", "rm", lan) })
	host := run(t, nil, "docker", "network", "inspect", "-f", "{{(index .IPAM.Config 0).Gateway}}", lan)
	p.set("HOST_ADDRESS", host)

	binary := filepath.Join(t.TempDir(), "ata")
	donor := run(t, nil, "docker", "create", "--network", lan, b.image)
	t.Cleanup(func() { run(t, nil, "docker", "rm", "--volumes", donor) })
	run(t, nil, "docker", "cp", donor+":/usr/local/bin/ata", binary)
	pbx := exec.CommandContext(t.Context(), binary, p.pbxArguments(host)...)
	pbx.Stdout, pbx.Stderr = t.Output(), t.Output()
	must(t, pbx.Start())
	t.Cleanup(func() { _ = pbx.Wait() })
	p.dialForCallback()
}

// pbxArguments points the project at a PBX, and returns what has ata play it.
func (p *project) pbxArguments(host string) []string {
	pbx, password := fmt.Sprint(host, ":", p.centre), uniqueName()
	p.set("PBX", pbx)
	p.set("PBX_PASSWORD", password)
	return []string{"psap", "--listen=" + pbx, "--rtp-ports=" + p.centreRTP, "--password=" + password, "--hang-up-after=1s", "--delay=1s"}
}

func (p *project) dialForCallback() {
	phone, ear := p.lift(p.up())
	must(p.t, phone.Dial("119"))
	phone.Say(audiocheck.Tone(phoneVoice))
	wantCallback(p.t, ear)
}

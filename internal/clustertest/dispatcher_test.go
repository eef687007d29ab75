//go:build cluster && linux

package clustertest

import (
	"errors"
	"net/netip"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/sip"
)

// exampleLAN gives the addresses in deploy/cluster, whose files then run unchanged.
const exampleLAN = 119

func example(t *testing.T, name string) string {
	path, err := filepath.Abs(filepath.Join("../../deploy/cluster", name))
	must(t, "finding "+name, err)
	return path
}

func TestExampleIsValidCompose(t *testing.T) {
	t.Parallel()
	cmd := exec.Command(testenv.Program(t, "docker-compose"), "-f", example(t, "docker-compose.yml"), "config", "-q")
	cmd.Env = append(cmd.Environ(), "CLUSTER_SECRET="+secret, "API_TOKEN="+secret, "ADAPTER_IMAGE=ata", "ETCD_IMAGE=etcd", "KAMAILIO_IMAGE=kamailio")
	output, err := cmd.CombinedOutput()
	must(t, string(output), err)
}

// The dispatcher takes the nodes in turn, so two of three callbacks come in by
// a node that does not own the line.
func TestCallbacksThroughTheDispatcher(t *testing.T) {
	s := newSite(t, exampleLAN)
	s.file, s.lines = example(t, "ata.yaml"), []string{lobby, "annex", "gate"}
	front := s.newMachine("Kamailio", dispatcherHost)
	front.run(nil, testenv.Program(t, "kamailio"), "-DD", "-E", "-f", example(t, "kamailio.cfg"), "-w", example(t, "."), "-Y", front.dir, "-m", "32")
	must(t, "making the trunk", s.centre.Connect(netip.AddrPortFrom(front.addr, sipPort)))
	s.start(s.nodes...)
	s.awaitSpread(s.nodes...)

	owner := s.owner(lobby)
	rest := s.except(owner)
	red := s.lift("red", rest[0])
	s.press(rest[1])
	report := s.answer()
	eventually(t, "the spoken message", func() error { return spoken(report.Heard().Samples()) })
	s.hangUp(report)
	callEachWayIn := func() {
		for range s.nodes {
			s.hangUp(s.connected(s.centre.Dial(lobbyNumber, sip.Identity{Number: centreNumber}, false), red))
		}
	}
	callEachWayIn()
	owner.die()
	s.owner(lobby)
	callEachWayIn()
}

func spoken(samples []int16) error {
	const loud = 2000
	if !slices.ContainsFunc(samples, func(sample int16) bool { return sample > loud }) {
		return errors.New("there is silence")
	}
	return nil
}

//go:build cluster && linux

package clustertest

import (
	"fmt"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/ata/ata/internal/testenv"
)

// The last byte of each address, as in deploy/cluster.
const (
	dispatcherHost = 5
	etcdHost       = 10
	firstNodeHost  = 11
	centreHost     = 20 // the test itself, with its telephones
)

// shownBytes is how much of the end of a log a failed test prints.
const shownBytes = 6 << 10

// lan is a bridge with the addresses 172.28.N.0/24.
type lan struct {
	t      *testing.T
	number byte
}

func newLAN(t *testing.T, number byte) lan {
	l := lan{t, number}
	ip(t, nil, "link set lo up",
		"link add "+l.bridge()+" address "+fmt.Sprintf("02:00:00:00:01:%02x", number)+" type bridge",
		fmt.Sprintf("address add %s/24 dev %s", l.addr(centreHost), l.bridge()),
		"link set "+l.bridge()+" up")
	t.Cleanup(func() { ip(t, nil, "link delete "+l.bridge()) })
	return l
}

func (l lan) bridge() string { return fmt.Sprint("lan", l.number) }

func (l lan) addr(host byte) netip.Addr { return netip.AddrFrom4([4]byte{172, 28, l.number, host}) }

// ip runs commands of ip(8) on a machine, or beside the bridges if that is nil.
func ip(t *testing.T, on *machine, commands ...string) {
	t.Helper()
	cmd := exec.Command(testenv.Program(t, "ip"), "-batch", "-")
	if on != nil {
		cmd = on.command(cmd.Args...)
	}
	cmd.Stdin = strings.NewReader(strings.Join(commands, "\n") + "\n")
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("ip %q: %v\n%s", commands, err, output)
	}
}

// machine is a network namespace on a lan, with a folder and one program.
type machine struct {
	t         *testing.T
	name, dir string
	addr      netip.Addr
	cable     string // the bridge's end
	holder    int    // a process that keeps the namespace

	program *exec.Cmd
	exited  chan struct{}
}

func (l lan) newMachine(name string, host byte) *machine {
	t := l.t
	holder := exec.Command("sleep", "infinity")
	holder.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET}
	must(t, "making a namespace", holder.Start())
	m := &machine{
		t: t, name: name, dir: t.TempDir(), addr: l.addr(host),
		cable: fmt.Sprintf("cable%d-%d", l.number, host), holder: holder.Process.Pid,
	}
	t.Cleanup(func() {
		m.signal(syscall.SIGKILL)
		_ = holder.Process.Kill()
		_ = holder.Wait()
		if log := m.log(); t.Failed() {
			t.Logf("%s at %s:\n%s", name, m.addr, log[max(0, len(log)-shownBytes):])
		}
	})
	ip(t, nil, fmt.Sprintf("link add %s type veth peer name eth0 netns %d", m.cable, m.holder),
		"link set "+m.cable+" master "+l.bridge()+" up")
	ip(t, m, "link set lo up", fmt.Sprintf("address add %s/24 dev eth0", m.addr), "link set eth0 up")
	return m
}

func (m *machine) command(args ...string) *exec.Cmd {
	return exec.Command("nsenter", append([]string{"--target", strconv.Itoa(m.holder), "--net"}, args...)...)
}

// run starts the machine's program, with more variables in its environment.
func (m *machine) run(env []string, args ...string) {
	log, err := os.OpenFile(filepath.Join(m.dir, "log"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	must(m.t, "opening a log", err)
	defer log.Close()
	cmd, exited := m.command(args...), make(chan struct{})
	cmd.Env, cmd.Dir, cmd.Stdout, cmd.Stderr = append(os.Environ(), env...), m.dir, log, log
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	must(m.t, "starting "+m.name, cmd.Start())
	m.program, m.exited = cmd, exited
	go func() {
		_ = cmd.Wait() // the outcome is in cmd.ProcessState
		close(exited)
	}()
}

func (m *machine) log() string {
	text, _ := os.ReadFile(filepath.Join(m.dir, "log")) // absent until something has run
	return string(text)
}

func (m *machine) running() bool {
	select {
	case <-m.exited:
		return false
	default:
		return m.program != nil
	}
}

// signal reaches the program and its children. It waits for a kill to take effect.
func (m *machine) signal(s syscall.Signal) {
	if !m.running() {
		return
	}
	_ = syscall.Kill(-m.program.Process.Pid, s) // fails only if it has just ended
	if s == syscall.SIGKILL {
		<-m.exited
	}
}

func (m *machine) awaitCleanExit() {
	m.t.Helper()
	select {
	case <-m.exited:
	case <-time.After(patience):
		m.t.Fatalf("%s still runs after %v", m.name, patience)
	}
	if !m.program.ProcessState.Success() {
		m.t.Fatalf("%s ended with %v", m.name, m.program.ProcessState)
	}
}

// die is a loss of power, and returns when it came. The cable goes first, so
// that no peer is told by a closing socket.
func (m *machine) die() time.Time {
	ip(m.t, nil, "link set "+m.cable+" nomaster")
	died := time.Now()
	m.signal(syscall.SIGKILL)
	return died
}

// partition silently loses all packets between m and the others, by giving each
// side a wrong hardware address for the other.
func (m *machine) partition(others ...*machine) (heal func()) {
	both := func(format string) {
		for _, other := range others {
			ip(m.t, m, fmt.Sprintf(format, other.addr))
			ip(m.t, other, fmt.Sprintf(format, m.addr))
		}
	}
	both("neighbour replace %s dev eth0 lladdr 02:00:00:00:00:00 nud permanent")
	return func() { both("neighbour delete %s dev eth0") }
}

package cluster_test

import (
	"fmt"
	"io"
	"log/slog"
	"net"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/ata/ata/internal/cluster"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/store"
	"github.com/ata/ata/internal/testenv"
)

const (
	bucket    = "notes" // in which the greater value wins a conflict
	lineCount = 12
)

func TestMain(m *testing.M) {
	testenv.AllowParallel(16)
	m.Run()
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("never: %s", what)
		}
	}
}

// cable carries one node's connections to etcd, and can be cut.
type cable struct {
	net.Listener
	mu    sync.Mutex
	cut   bool
	conns []net.Conn
}

func newCable(t *testing.T, etcd string) *cable {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	c := &cable{Listener: listener}
	t.Cleanup(func() { _ = c.Close() })
	go func() {
		for near, err := c.Accept(); err == nil; near, err = c.Accept() {
			c.carry(near, etcd)
		}
	}()
	return c
}

func (c *cable) carry(near net.Conn, etcd string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.cut {
		_ = near.Close()
		return
	}
	far, err := net.Dial("tcp", etcd)
	if err != nil {
		_ = near.Close()
		return
	}
	c.conns = append(c.conns, near)
	pipe := func(to, from net.Conn) {
		_, _ = io.Copy(to, from)
		_ = to.Close()
	}
	go pipe(near, far)
	go pipe(far, near)
}

func (c *cable) setCut(cut bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.cut = cut; cut {
		for _, conn := range c.conns {
			_ = conn.Close()
		}
	}
}

// machine is a node with a host that only keeps lists.
type machine struct {
	*cluster.Node
	*cable
	options cluster.Options

	mu       sync.Mutex
	lines    []string
	inUse    string
	alarms   []string
	released int
	found    map[string]string // each line's note at the moment when it came
}

func newMachine(t *testing.T, name, etcd string) *machine {
	m := &machine{cable: newCable(t, etcd)}
	m.options = cluster.Options{
		Name: name, Locate: func() (cluster.Member, error) { return cluster.Member{Name: name}, nil },
		Endpoints: []string{m.Addr().String()}, Prefix: "ata", Lease: 2 * time.Second,
		Store: store.Memory(), Host: m, Log: slog.New(slog.NewTextHandler(t.Output(), nil)).With("node", name),
		Buckets: map[string]cluster.Bucket{bucket: {Merge: func(a, b []byte) []byte { return []byte(max(string(a), string(b))) }}},
	}
	return m
}

func (m *machine) start(t *testing.T) *machine {
	m.lines, m.found, m.Node = nil, map[string]string{}, cluster.New(m.options)
	var units [][]string
	for i := range lineCount {
		units = append(units, []string{fmt.Sprint("line", i)})
	}
	m.SetUnits(units, nil)
	m.Start()
	t.Cleanup(m.Close)
	return m
}

// startPair returns two nodes that have six lines each.
func startPair(t *testing.T) (a, b *machine) {
	t.Parallel()
	etcd := testenv.StartEtcd(t, "http")
	a, b = newMachine(t, "a", etcd).start(t), newMachine(t, "b", etcd).start(t)
	awaitShares(t, a, b)
	return a, b
}

func awaitShares(t *testing.T, machines ...*machine) {
	t.Helper()
	eventually(t, "every line has one undisputed owner, whom all know, and the shares are even", func() bool {
		for _, m := range machines {
			lines := m.serving()
			if len(lines) != lineCount/len(machines) || slices.ContainsFunc(lines, m.Contested) {
				return false
			}
			for _, other := range machines {
				for _, line := range lines {
					if owner, local, _ := other.Owner(line); owner.Name != m.options.Name || local != (other == m) {
						return false
					}
				}
			}
		}
		return true
	})
}

func (m *machine) Serve(lines []string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, line := range lines {
		if !slices.Contains(m.lines, line) {
			m.found[line] = m.note(line)
		}
	}
	m.lines = slices.Clone(lines)
}

func (m *machine) Release(lines []string, _ bool) bool {
	m.mu.Lock()
	defer m.mu.Unlock()
	if slices.Contains(lines, m.inUse) {
		return false
	}
	m.released += len(lines)
	m.lines = slices.DeleteFunc(m.lines, func(line string) bool { return slices.Contains(lines, line) })
	return true
}

func (m *machine) Publish(e exchange.Event) {
	m.options.Log.Info(string(e.Kind), "detail", e.Detail)
	if e.Kind == exchange.Alarm {
		m.locked(func() { m.alarms = append(m.alarms, e.Detail) })
	}
}

func (m *machine) locked(do func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	do()
}

func (m *machine) serving() (lines []string) {
	m.locked(func() { lines = slices.Clone(m.lines) })
	return lines
}

func (m *machine) use(line string) { m.locked(func() { m.inUse = line }) }

func (m *machine) write(key, value string) { m.options.Store.Put(bucket, key, []byte(value)) }

func (m *machine) note(key string) string {
	value, _ := m.options.Store.Get(bucket, key)
	return string(value)
}

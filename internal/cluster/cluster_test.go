package cluster_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/ata/ata/internal/testenv"
)

func TestLeavingHandsOverStateFirstAndALineInUseLast(t *testing.T) {
	a, b := startPair(t)
	lines := a.serving()
	a.use(lines[0])
	a.write(lines[1], "open")
	a.Leave(t.Context())
	if got := a.serving(); !slices.Equal(got, lines[:1]) {
		t.Fatalf("a serves %v, want only %s", got, lines[0])
	}
	eventually(t, "b has the idle lines", func() bool { return len(b.serving()) == lineCount-1 })
	a.use("")
	awaitShares(t, b)
	a.Close()
	eventually(t, "a is forgotten", func() bool { return len(b.Status().Nodes) == 1 })
	b.locked(func() {
		if b.found[lines[1]] != "open" || len(b.alarms) > 0 {
			t.Errorf("b found %v, and raised %q", b.found, b.alarms)
		}
	})

	a.setCut(true)
	if got := a.start(t).serving(); !slices.Equal(got, lines) {
		t.Errorf("starting alone, a serves %v, want %v", got, lines)
	}
}

func TestPartitionAndHealing(t *testing.T) {
	a, b := startPair(t)
	lines, own := a.serving(), b.serving()[0]
	for _, key := range []string{"deleted by a", "deleted by b"} {
		b.write(key, "old")
		eventually(t, "a has the note", func() bool { return a.note(key) == "old" })
	}
	a.use(lines[0])
	a.setCut(true)
	eventually(t, "b takes over", func() bool { return len(b.serving()) == lineCount && b.Contested(lines[0]) })
	if !slices.Equal(a.serving(), lines) || !a.Contested(lines[0]) || b.Contested(own) {
		t.Fatalf("a serves %v; contested: %v at a, and b's own %v", a.serving(), a.Contested(lines[0]), b.Contested(own))
	}
	a.write("greater at a", "2")
	b.write("greater at a", "1")
	a.write("greater at b", "1")
	b.write("greater at b", "2")
	a.options.Store.Delete(bucket, "deleted by a")
	b.options.Store.Delete(bucket, "deleted by b")
	eventually(t, "b has saved", func() bool { return b.Status().Unsaved == 0 })

	a.setCut(false)
	awaitShares(t, a, b)
	for key, want := range map[string]string{"greater at a": "2", "greater at b": "2", "deleted by a": "", "deleted by b": ""} {
		eventually(t, key+" is "+want, func() bool { return a.note(key) == want && b.note(key) == want })
	}
}

func TestNoLineMovesWhenAllLoseEtcd(t *testing.T) {
	a, b := startPair(t)
	lines := b.serving()
	b.locked(func() { b.released = 0 })
	a.setCut(true)
	b.setCut(true)
	eventually(t, "both give up", func() (both bool) {
		a.locked(func() { b.locked(func() { both = len(a.alarms) > 0 && len(b.alarms) > 0 }) })
		return both
	})
	a.setCut(false)
	eventually(t, "a is back", func() bool { return a.Status().Connected })
	b.setCut(false)
	awaitShares(t, a, b)
	b.locked(func() {
		if b.released > 0 || !slices.Equal(b.lines, lines) {
			t.Errorf("b released %d lines and has %v, want %v", b.released, b.lines, lines)
		}
	})
}

func TestANewNodeWithoutEtcdServesAllAndLaterItsShare(t *testing.T) {
	t.Parallel()
	etcd := testenv.StartEtcd(t, "http")
	a, b := newMachine(t, "a", etcd).start(t), newMachine(t, "b", etcd)
	b.write("from before", "kept")
	b.setCut(true)
	if got := b.start(t).serving(); len(got) != lineCount {
		t.Fatalf("b serves %v", got)
	}
	b.setCut(false)
	awaitShares(t, a, b)
	eventually(t, "a has b's state", func() bool { return a.note("from before") == "kept" })
}

func TestASilentServerIsPassedOver(t *testing.T) {
	t.Parallel()
	etcd := testenv.StartEtcd(t, "http")
	a := newMachine(t, "a", etcd)
	a.options.Endpoints = append(a.options.Endpoints, etcd)
	awaitShares(t, a.start(t))
	a.setCut(true)
	a.write("note", "sent by the other server")
	eventually(t, "the note is saved", func() bool { return a.Status().Unsaved == 0 })
}

func TestANameIsNotTakenTwice(t *testing.T) {
	t.Parallel()
	etcd := testenv.StartEtcd(t, "http")
	awaitShares(t, newMachine(t, "a", etcd).start(t))
	twin := newMachine(t, "a", etcd).start(t)
	eventually(t, "the twin says why it is outside", func() (said bool) {
		twin.locked(func() { said = strings.Contains(strings.Join(twin.alarms, ""), "another node is called a") })
		return said
	})
	if got := twin.serving(); len(got) > 0 {
		t.Errorf("the twin serves %v", got)
	}
}

func TestALineThatOneNodeKnowsIsServed(t *testing.T) {
	a, b := startPair(t)
	added := []string{"new1", "new2", "new3", "new4"}
	a.SetUnits(slices.Collect(slices.Chunk(added, 1)), nil)
	eventually(t, "a serves what b does not know", func() bool { return slices.Equal(a.serving(), added) })
	b.SetUnits(slices.Collect(slices.Chunk(added, 1)), nil)
	eventually(t, "they share them", func() bool { return len(a.serving()) == 2 && len(b.serving()) == 2 })
}

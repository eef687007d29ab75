package store

import (
	"bytes"
	"errors"
	"io/fs"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	bolt "go.etcd.io/bbolt"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t *testing.T, dir string) *Store {
	t.Helper()
	s, err := Open(dir, nil)
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	return s
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return data
}

func list(s *Store, bucket string) string {
	var items []string
	s.Each(bucket, func(key string, value []byte) { items = append(items, key+"="+string(value)) })
	return strings.Join(items, " ")
}

func TestValuesOutliveTheProcess(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	s := open(t, dir)
	value := []byte("1")
	s.Put("windows", "b", value)
	value[0] = '2'
	s.Put("windows", "a", value)
	s.Put("windows", "", nil)
	s.Put("windows", "gone", value)
	s.Delete("windows", "gone")
	s.Put(metaBucket, versionKey, []byte("99"))
	must(t, s.Close())
	if got := list(open(t, dir), "windows"); got != "= a=2 b=1" {
		t.Errorf("reopened with %q", got)
	}
}

func TestMemory(t *testing.T) {
	s := Memory()
	s.Put("b", "k", []byte("v"))
	if value, ok := s.Get("b", "k"); !ok || string(value) != "v" {
		t.Errorf("got %q, %v", value, ok)
	}
	s.Each("b", func(key string, _ []byte) { s.Delete("b", key) })
	if _, ok := s.Get("b", "k"); ok {
		t.Error("a deleted key is still there")
	}
	must(t, s.Close())
}

func TestDamagedFileIsSetAside(t *testing.T) {
	page := os.Getpagesize()
	for name, damage := range map[string]func([]byte) []byte{
		"text":      func([]byte) []byte { return []byte("not a database") },
		"zeroed":    func(b []byte) []byte { clear(b); return b },
		"cut short": func(b []byte) []byte { return b[:2*page] },
		"bad pages": func(b []byte) []byte { clear(b[2*page:]); return b },
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			s := open(t, dir)
			s.Put("b", "old", []byte("1"))
			must(t, s.Close())
			path := filepath.Join(dir, fileName)
			damaged := damage(read(t, path))
			must(t, os.WriteFile(path, damaged, 0o600))
			if got := list(open(t, dir), "b"); got != "" {
				t.Errorf("opened with %q", got)
			}
			if aside, _ := filepath.Glob(path + ".damaged-*"); len(aside) != 1 || !bytes.Equal(read(t, aside[0]), damaged) {
				t.Errorf("the damaged file was not kept as it was: %v", aside)
			}
		})
	}
}

func TestNewerFormatIsLeftUntouched(t *testing.T) {
	dir := t.TempDir()
	must(t, open(t, dir).Close())
	path := filepath.Join(dir, fileName)
	db, err := bolt.Open(path, 0o600, nil)
	must(t, err)
	must(t, db.Update(func(tx *bolt.Tx) error { return tx.Bucket([]byte(metaBucket)).Put([]byte(versionKey), []byte("2")) }))
	must(t, db.Close())
	before := read(t, path)
	if _, err := Open(dir, nil); err == nil || !strings.Contains(err.Error(), "newer release") {
		t.Errorf("got %v", err)
	}
	if !bytes.Equal(read(t, path), before) {
		t.Error("the file was changed")
	}
}

func TestSecondOpenIsRefused(t *testing.T) {
	dir := t.TempDir()
	open(t, dir)
	if _, err := Open(dir, nil); err == nil || !strings.Contains(err.Error(), "another process") {
		t.Errorf("got %v", err)
	}
}

// slowDisk takes 50 ms over a write, and fails the first few.
type slowDisk struct {
	mu               sync.Mutex
	failures, writes int
	saved            changes
}

func (d *slowDisk) write(batch changes) error {
	time.Sleep(50 * time.Millisecond)
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.writes++; d.writes <= d.failures {
		return errors.New("no space left")
	}
	maps.Copy(d.saved, batch)
	return nil
}

func (d *slowDisk) close() error { return nil }

func (d *slowDisk) expect(t *testing.T, value string, writes int) {
	t.Helper()
	d.mu.Lock()
	defer d.mu.Unlock()
	if got := string(d.saved[address{"b", "k"}]); got != value || d.writes != writes {
		t.Errorf("the disk has %q after %d writes, want %q after %d", got, d.writes, value, writes)
	}
}

func TestChangesShareOnePromptWrite(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d := &slowDisk{saved: changes{}}
		s := newStore(d, buckets{}, slog.New(slog.DiscardHandler))
		defer s.Close()
		for _, value := range []string{"1", "2", "3"} {
			s.Put("b", "k", []byte(value))
		}
		time.Sleep(100 * time.Millisecond)
		d.expect(t, "3", 1)
	})
}

func TestFailedWritesAreRetriedAndDelayNobody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log bytes.Buffer
		d := &slowDisk{failures: 3, saved: changes{}}
		s := newStore(d, buckets{}, slog.New(slog.NewTextHandler(&log, nil)))
		s.Put("b", "k", []byte("old"))
		time.Sleep(gatherTime + time.Millisecond)
		during := time.Now()
		s.Put("b", "k", []byte("new"))
		if waited := time.Since(during); waited != 0 {
			t.Errorf("Put waited %v for the disk", waited)
		}
		time.Sleep(4 * retryTime)
		d.expect(t, "new", 4)
		must(t, s.Close())
		if n := strings.Count(log.String(), "no space left"); n != 1 {
			t.Errorf("the failure was logged %d times", n)
		}
	})
}

func TestToken(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	if _, err := ReadToken(dir); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("before generation: %v", err)
	}
	first, err := Token(dir)
	must(t, err)
	again, _ := Token(dir)
	other, _ := Token(t.TempDir())
	if len(first) < 26 || again != first || other == first {
		t.Errorf("tokens %q, %q and %q", first, again, other)
	}
	info, err := os.Stat(filepath.Join(dir, tokenFile))
	must(t, err)
	if runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("mode %v", info.Mode())
	}
}

func TestSyncWaitsForTheDiskUnlessItIsFailing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		d := &slowDisk{failures: 1, saved: changes{}}
		s := newStore(d, buckets{}, slog.New(slog.DiscardHandler))
		defer s.Close()
		s.Put("b", "k", []byte("1"))
		if s.Sync(t.Context()) == nil {
			t.Error("a failed write passed for a good one")
		}
		failed := time.Now()
		if s.Sync(t.Context()) == nil || time.Since(failed) != 0 {
			t.Error("Sync waited for a failing disk")
		}
		time.Sleep(2 * retryTime)
		s.Put("b", "k", []byte("2"))
		time.Sleep(gatherTime + time.Millisecond)
		s.Put("b", "k", []byte("3")) // while the other is being written
		must(t, s.Sync(t.Context()))
		d.expect(t, "3", 4)
	})
}

func TestChangesReachADiskThatBecomesWritable(t *testing.T) {
	obstacle := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(obstacle, nil, 0o600))
	dir := filepath.Join(obstacle, "state")
	s := open(t, dir)
	s.Put("b", "k", []byte("v"))
	if err := s.Sync(t.Context()); !errors.Is(err, errUnwritable) {
		t.Errorf("got %v", err)
	}
	must(t, os.Remove(obstacle))
	must(t, s.Close())
	if got := list(open(t, dir), "b"); got != "k=v" {
		t.Errorf("reopened with %q", got)
	}
}

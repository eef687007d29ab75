package store

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"runtime/debug"
	"strconv"
	"strings"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

const (
	fileName      = "state.db"
	formatVersion = 1
	lockWait      = 500 * time.Millisecond

	metaBucket = "meta"
	versionKey = "version"
	// The prefixes keep callers out of the meta bucket, and let their names be
	// empty, which bbolt refuses.
	bucketPrefix = "data/"
	keyPrefix    = "/"
)

var (
	errDamaged    = errors.New("the file is damaged")
	errInUse      = errors.New("another process has it open: give each adapter its own state_dir")
	errUnwritable = errors.New("it cannot be written")
)

// Open loads the state in dir, which it creates if need be. A damaged file is
// renamed and a new one started. On a full or read-only disk, what is there is
// loaded, and changes are kept until they can be written. A file from a newer
// release, or one that another process has open, is left as it is and Open fails.
func Open(dir string, log *slog.Logger) (*Store, error) {
	if log == nil {
		log = slog.New(slog.DiscardHandler)
	}
	path := filepath.Join(dir, fileName)
	db, contents, err := openFile(path)
	if errors.Is(err, errDamaged) {
		aside := path + ".damaged-" + time.Now().UTC().Format("20060102T150405.000000000")
		if renameErr := os.Rename(path, aside); renameErr != nil {
			return nil, fmt.Errorf("%s: %w, and cannot be set aside: %w", path, err, renameErr)
		}
		log.Error("starting with empty state", "error", err, "kept_as", aside)
		db, contents, err = openFile(path)
	}
	if errors.Is(err, errUnwritable) {
		log.Error("state is kept in memory until it can be saved", "file", path, "error", err)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return newStore(&boltDisk{path, db}, contents, log), nil
}

// openFile reads the whole file before it asks to write, since opening for
// writing may itself change a file. The contents are good despite errUnwritable.
func openFile(path string) (*bolt.DB, buckets, error) {
	contents := buckets{}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, contents, fmt.Errorf("%w: %w", errUnwritable, err)
	}
	info, err := os.Stat(path)
	fresh := errors.Is(err, fs.ErrNotExist) || err == nil && info.Size() == 0
	if !fresh {
		db, err := openBolt(path, true, func(db *bolt.DB) error { return db.View(contents.load) })
		if err != nil {
			return nil, nil, err
		}
		_ = db.Close() // nothing was written
	}
	db, err := openBolt(path, false, func(db *bolt.DB) error { return db.Update(stampVersion) })
	if err == nil || errors.Is(err, errDamaged) || errors.Is(err, errInUse) {
		return db, contents, err
	}
	if fresh {
		_ = os.Remove(path) // half a new file would pass for a damaged one
	}
	return nil, contents, fmt.Errorf("%w: %w", errUnwritable, err)
}

// openBolt opens the file and runs first on it, telling damage from other failures.
func openBolt(path string, readOnly bool, first func(*bolt.DB) error) (db *bolt.DB, err error) {
	var file *os.File
	options := &bolt.Options{ReadOnly: readOnly, PreLoadFreelist: true, Timeout: lockWait}
	options.OpenFile = func(name string, flag int, mode os.FileMode) (_ *os.File, err error) {
		file, err = os.OpenFile(name, flag, mode)
		return file, err
	}
	err = guard(func() (err error) {
		if db, err = bolt.Open(path, 0o600, options); err != nil {
			return classify(err)
		}
		return first(db)
	})
	if err == nil {
		return db, nil
	}
	if db != nil {
		_ = db.Close()
	} else if file != nil {
		_ = file.Close() // a panic inside bolt.Open leaves it open
	}
	return nil, err
}

// guard turns bbolt's ways of meeting a bad page, a panic or a memory fault, into an error.
func guard(f func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: %v", errDamaged, cause)
		}
	}()
	return f()
}

func classify(err error) error {
	_, fromFile := errors.AsType[*fs.PathError](err)
	_, fromSystem := errors.AsType[syscall.Errno](err)
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return errInUse
	case fromFile, fromSystem:
		return err
	}
	return fmt.Errorf("%w: %w", errDamaged, err)
}

func (b buckets) load(tx *bolt.Tx) error {
	if err := checkVersion(tx); err != nil {
		return err
	}
	return tx.ForEach(func(name []byte, stored *bolt.Bucket) error {
		bucket, ok := strings.CutPrefix(string(name), bucketPrefix)
		if !ok {
			return nil
		}
		return stored.ForEach(func(key, value []byte) error {
			if int64(len(key)+len(value)) > tx.Size() {
				return fmt.Errorf("%w: a value is larger than the file", errDamaged)
			}
			b.put(address{bucket, strings.TrimPrefix(string(key), keyPrefix)}, bytes.Clone(value))
			return nil
		})
	})
}

func checkVersion(tx *bolt.Tx) error {
	if first, _ := tx.Cursor().First(); first == nil {
		return nil // created, but never written
	}
	version := 0
	if meta := tx.Bucket([]byte(metaBucket)); meta != nil {
		version, _ = strconv.Atoi(string(meta.Get([]byte(versionKey))))
	}
	switch {
	case version < 1:
		return fmt.Errorf("%w: it has no format version", errDamaged)
	case version > formatVersion:
		return fmt.Errorf("it has format %d, from a newer release, and this one reads format %d: "+
			"the file is untouched; upgrade, or choose another state_dir", version, formatVersion)
	}
	return nil
}

func stampVersion(tx *bolt.Tx) error {
	meta, err := tx.CreateBucketIfNotExists([]byte(metaBucket))
	if err != nil {
		return err
	}
	return meta.Put([]byte(versionKey), []byte(strconv.Itoa(formatVersion)))
}

type boltDisk struct {
	path string
	db   *bolt.DB // nil until the file could be opened for writing
}

func (d *boltDisk) write(batch changes) (err error) {
	if d.db == nil {
		if d.db, _, err = openFile(d.path); err != nil {
			return err
		}
	}
	return guard(func() error { return d.db.Update(batch.apply) })
}

func (d *boltDisk) close() error {
	if d.db == nil {
		return nil
	}
	return d.db.Close()
}

func (c changes) apply(tx *bolt.Tx) error {
	for at, value := range c {
		bucket, err := tx.CreateBucketIfNotExists([]byte(bucketPrefix + at.bucket))
		if err != nil {
			return err
		}
		if key := []byte(keyPrefix + at.key); value == nil {
			err = bucket.Delete(key)
		} else {
			err = bucket.Put(key, value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

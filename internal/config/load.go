package config

import (
	"bytes"
	"cmp"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/spf13/viper"

	"github.com/ata/ata/internal/prompts"
	"github.com/ata/ata/media"
)

const (
	maxFileSize = 16 << 20
	maxValues   = 4_000_000 // keys and items, counted with aliases expanded
	maxText     = 4096      // bytes in one value
	maxProblems = 100
)

// Load reads and checks a file, with the ATA_ variables that override it. The
// error lists every mistake, one a line, as "file:line: key: cause".
func Load(path string) (*Config, error) {
	data, err := readFile(path)
	if err != nil {
		return nil, err
	}
	cfg, err := newReader(path, filepath.Dir(path), os.Environ()).read(data)
	if err == nil {
		cfg.File = path
	}
	return cfg, err
}

// Parse is [Load] for text in memory, whose paths are relative to dir. No
// variable overrides it, so that one meant for a real line cannot redirect the demo.
func Parse(data []byte, dir string) (*Config, error) { return newReader("config", dir, nil).read(data) }

func readFile(path string) (data []byte, err error) {
	file, err := os.Open(path)
	if err == nil {
		defer file.Close()
		data, err = io.ReadAll(io.LimitReader(file, maxFileSize+1))
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", path, withoutPath(err))
	}
	return data, nil
}

func (r *reader) read(data []byte) (*Config, error) {
	if len(data) > maxFileSize {
		return nil, fmt.Errorf("%s: the file is over the limit of %d MiB", r.name, maxFileSize>>20)
	}
	v := viper.NewWithOptions(viper.WithDecoderRegistry(r), viper.KeyDelimiter("::"))
	v.SetConfigType("yaml")
	if err := v.ReadConfig(bytes.NewReader(data)); err != nil {
		return nil, cmp.Or(r.err(), err)
	}
	var cfg Config
	schema().assign(reflect.ValueOf(&cfg).Elem(), v.AllSettings())
	cfg.finish(r)
	if err := r.err(); err != nil {
		return nil, err
	}
	cfg.Warnings = r.warnings(&cfg)
	return &cfg, nil
}

// reader is viper's YAML decoder for one file. The stock decoder guesses each
// value's type, so that 0120123456 is octal and the password 1e3 is 1000, and
// it forgets line numbers. This one parses the source text by the field's type.
type reader struct {
	name, dir string
	only      []string // the top-level keys to read; nil for all
	source    []string // the file's lines
	original  []string // the same before they were mended; nil if none was
	guessed   bool     // the encoding was inferred
	env       *environment
	origins   map[string]string // the variable that set a key, by path
	lines     map[string]int    // where each key was given, by path
	clips     map[string]media.Clip
	phrases   map[[2]string]prompts.Set // by language and folder
	roots     map[string]*x509.CertPool
	speech    Speech
	values    int
	problems  []problem
	doubts    []problem // what is legal but probably wrong
}

func newReader(name, dir string, environ []string) *reader {
	return &reader{
		name: name, dir: dir, env: newEnvironment(environ), origins: map[string]string{},
		lines: map[string]int{}, clips: map[string]media.Clip{}, roots: map[string]*x509.CertPool{},
	}
}

type problem struct {
	line        int
	path, cause string
}

// Decoder implements [viper.DecoderRegistry].
func (r *reader) Decoder(string) (viper.Decoder, error) { return r, nil }

// Decode implements [viper.Decoder]. It fails only when reading cannot go on;
// a bad value is noted and left out, so that later mistakes are found too.
func (r *reader) Decode(data []byte, into map[string]any) error {
	root, ok := r.document(data)
	if !ok {
		return r.err()
	}
	maps.Copy(into, r.section(schema(), root, "", scope{"ATA"}))
	if r.values > maxValues {
		r.problems = []problem{{1, "", fmt.Sprintf("the file expands to more than %d values", maxValues)}}
		return r.err()
	}
	return nil
}

// lineOf finds a key, or else the nearest section around it.
func (r *reader) lineOf(path string) int {
	for path != "" {
		if line, ok := r.lines[path]; ok {
			return line
		}
		path = path[:max(0, strings.LastIndexAny(path, ".["))]
	}
	return 1
}

func (r *reader) fail(path, format string, args ...any) {
	r.failAt(r.lineOf(path), path, format, args...)
}

func (r *reader) failAt(line int, path, format string, args ...any) {
	if len(r.problems) <= maxProblems {
		r.problems = append(r.problems, problem{line, path, fmt.Sprintf(format, args...)})
	}
}

// failed reports whether a mistake has been noted at a key.
func (r *reader) failed(path string) bool {
	return slices.ContainsFunc(r.problems, func(p problem) bool { return p.path == path })
}

func (r *reader) err() error {
	if len(r.problems) == 0 {
		return nil
	}
	return errors.New(strings.Join(r.describe(r.problems, "mistakes"), "\n"))
}

// describe words each problem, in the order of the file.
func (r *reader) describe(problems []problem, kind string) (texts []string) {
	slices.SortStableFunc(problems, func(a, b problem) int { return a.line - b.line })
	for i, p := range problems {
		if name := r.origins[p.path]; name != "" {
			p.path += " (from " + name + ")"
		}
		switch {
		case i == maxProblems:
			texts = append(texts, fmt.Sprintf("%s: stopped after %d %s", r.name, maxProblems, kind))
		case p.path == "":
			texts = append(texts, fmt.Sprintf("%s:%d: %s", r.name, p.line, p.cause))
		default:
			texts = append(texts, fmt.Sprintf("%s:%d: %s: %s", r.name, p.line, p.path, p.cause))
		}
	}
	return texts
}

// withoutPath leaves the cause of a file error, for a message that names the file itself.
func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

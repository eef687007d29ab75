package config

import (
	"os"
	"path/filepath"
	"slices"
)

// Access is what a client needs to reach the adapter that runs a file.
type Access struct {
	HTTP     HTTP
	StateDir string
}

// LoadAccess reads http and state_dir alone. Whoever presses the report button
// must not be stopped by a SIP password that is missing from their environment,
// or by a half-made edit elsewhere in the file.
func LoadAccess(path string) (Access, error) {
	data, err := readFile(path)
	if err != nil {
		return Access{}, err
	}
	r := newReader(path, filepath.Dir(path), os.Environ())
	r.only = []string{"http", "state_dir"}
	cfg, err := r.read(data)
	if err != nil {
		return Access{}, err
	}
	return Access{cfg.HTTP, cfg.StateDir}, nil
}

// skips reports whether a top-level key is left unread.
func (r *reader) skips(key string) bool { return r.only != nil && !slices.Contains(r.only, key) }

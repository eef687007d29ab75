package adapter

import (
	"bytes"
	"encoding/json"
	"slices"

	"github.com/ata/ata/internal/config"
)

const filingBucket = "lines"

// filing says whose records are filed under a name. By it a line finds them again
// after a rename that this process did not see: one made while it was stopped, or
// on another node. Its keys are a stored format.
type filing struct {
	Login   login    `json:"login"`
	Aliases []string `json:"aliases,omitempty"`
}

// parseFiling takes a record that cannot be read for none, which leaves its records to the name.
func parseFiling(data []byte) (f filing) {
	if json.Unmarshal(data, &f) != nil {
		return filing{}
	}
	return f
}

func (s *lineStore) filing(name string) filing {
	data, _ := s.store.Get(filingBucket, name)
	return parseFiling(data)
}

// file writes only what has changed.
func (s *lineStore) file(l *line) {
	data, _ := json.Marshal(filing{loginOf(&l.Line), l.aliases}) // text always encodes
	if before, _ := s.store.Get(filingBucket, l.Name); !bytes.Equal(before, data) {
		s.store.Put(filingBucket, l.Name, data)
	}
}

// unfileAllBut leaves the records of lines that have gone to their names. A line
// that later takes such a login is not that line, and has records of its own.
func (s *lineStore) unfileAllBut(lines []*line) {
	kept := make(map[string]bool, len(lines))
	for _, l := range lines {
		kept[l.Name] = true
	}
	s.store.Each(filingBucket, func(name string, _ []byte) {
		if !kept[name] {
			s.store.Delete(filingBucket, name)
		}
	})
}

// formerNames maps the name of each line whose records are filed under another to that other.
func (s *lineStore) formerNames(file *config.Config) map[string]string {
	former, seeking, settled := map[string]string{}, map[login]string{}, map[string]bool{}
	for i := range file.Lines {
		name, login := file.Lines[i].Name, loginOf(&file.Lines[i])
		if s.filing(name).Login == login {
			settled[name] = true
		} else {
			seeking[login] = name
		}
	}
	if len(seeking) == 0 {
		return former
	}
	s.store.Each(filingBucket, func(name string, data []byte) {
		if settled[name] {
			return
		}
		if present, sought := seeking[parseFiling(data).Login]; sought {
			former[present] = name
		}
	})
	return former
}

// loginNamed returns the login of the line that has or had a name, on whichever node.
func (s *lineStore) loginNamed(name string) login {
	found := s.filing(name).Login
	if found != "" {
		return found
	}
	s.store.Each(filingBucket, func(_ string, data []byte) {
		if f := parseFiling(data); slices.Contains(f.Aliases, name) {
			found = f.Login
		}
	})
	return found
}

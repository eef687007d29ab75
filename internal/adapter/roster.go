package adapter

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ata/ata/internal/config"
)

const (
	maxAliases = 8 // for each line; the oldest goes first
	// displacedSuffix marks a removed line whose name another has taken. No name in a file has a ~.
	displacedSuffix = "~removed"
)

// line is a line in service. The exchange, the reporter and every feature know it
// by its id, which no reload changes, and so a rename cannot part them.
type line struct {
	config.Line
	id string
	// file is the last that had the line, and backupID is its backup line's there.
	file     *config.Config
	backupID string
	// aliases are its former names, kept while it is engaged.
	aliases []string
	// removed is set while it lingers after a reload has taken it out of the file.
	removed bool
}

// login is what the network knows a line by.
type login string

func loginOf(l *config.Line) login {
	return login(fmt.Sprintf("%s %s@%s", l.Number, cmp.Or(l.Username, string(l.Number)), strings.ToLower(l.Server)))
}

// roster decides which line of a new file is which line in service.
type roster struct {
	// lines has the removed ones first, so that the file has the last word on a
	// pool's limits, and then the others in the file's order.
	lines  []*line
	serial int
}

// rename is a line's change of name.
type rename struct {
	*line
	from string
}

// past is the name and the aliases that a line had when it was last in service.
type past struct {
	name    string
	aliases []string
}

// update takes a file's settings. A line that is in service stays so; any other
// is added if wanted says so, and then recall tells of its past.
func (r *roster) update(file *config.Config, wanted func(name string) bool, recall func(name string) past) (renames []rename) {
	successors, before, inService := r.match(file), make(map[*line]string, len(r.lines)), make(map[string]bool, len(r.lines))
	for _, l := range r.lines {
		before[l], inService[l.Name], l.removed = l.Name, true, true
	}
	var current []*line
	ids := make(map[string]string, len(file.Lines)) // of every name that is taken
	for i, settings := range file.Lines {
		l := successors[i]
		if l == nil && !wanted(settings.Name) {
			ids[settings.Name] = ""
			continue
		}
		if l == nil {
			r.serial++
			l = &line{id: fmt.Sprintf("%s#%d", settings.Name, r.serial)}
			if was := recall(settings.Name); !inService[was.name] {
				before[l], l.aliases = was.name, was.aliases
			}
		}
		l.Line, l.file, l.removed = settings, file, false
		current, ids[l.Name] = append(current, l), l.id
	}
	for _, l := range current {
		l.backupID = ids[backupLine(l.Emergency.Report)]
	}
	removed := slices.DeleteFunc(slices.Clone(r.lines), func(l *line) bool { return !l.removed })
	for _, l := range removed {
		for isKey(ids, l.Name) {
			l.Name += displacedSuffix
		}
		ids[l.Name] = l.id
	}
	r.lines = append(removed, current...)

	for _, l := range r.lines {
		if from, known := before[l]; known && from != l.Name {
			renames, l.aliases = append(renames, rename{l, from}), append(l.aliases, from)
		}
		l.aliases = slices.DeleteFunc(l.aliases, func(alias string) bool { return isKey(ids, alias) })
		l.aliases = l.aliases[max(0, len(l.aliases)-maxAliases):]
	}
	return renames
}

func isKey(m map[string]string, key string) bool {
	_, ok := m[key]
	return ok
}

// match returns, for each line of a file, the line in service that it continues:
// the one with its login or, failing that, the one with its name.
func (r *roster) match(file *config.Config) []*line {
	byLogin, byName := map[login]*line{}, map[string]*line{}
	for _, l := range r.lines {
		byLogin[loginOf(&l.Line)], byName[l.Name] = l, l
	}
	successors := make([]*line, len(file.Lines))
	// An unchanged line comes first: a file may spell one login in two ways.
	for i := range file.Lines {
		next := &file.Lines[i]
		if l := byName[next.Name]; l != nil && loginOf(&l.Line) == loginOf(next) {
			successors[i] = l
			delete(byName, l.Name)
		}
	}
	for i := range file.Lines {
		if l := byLogin[loginOf(&file.Lines[i])]; successors[i] == nil && l != nil && byName[l.Name] == l {
			successors[i] = l
			delete(byName, l.Name)
		}
	}
	for i := range file.Lines {
		if successors[i] == nil {
			successors[i] = byName[file.Lines[i].Name]
		}
	}
	return successors
}

func (r *roster) drop(gone func(*line) bool) { r.lines = slices.DeleteFunc(r.lines, gone) }

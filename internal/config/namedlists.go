package config

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
)

// NamedLists is a mapping whose keys the user chooses. Its range bounds both the
// number of lists and the length of each.
type NamedLists map[string][]string

// namedLists returns a type that viper does not look into, so that the names
// keep their case.
func (r *reader) namedLists(s *setting, n *yaml.Node, path string) NamedLists {
	if n.Kind != yaml.MappingNode {
		r.fail(path, `expected "name: [first, second]" pairs`)
		return nil
	}
	if len(n.Content) == 0 || !r.fits(s, len(n.Content)/2, path) {
		return nil
	}
	lists := NamedLists{}
	for pair := range slices.Chunk(n.Content, 2) {
		key, line := resolve(pair[0]).Value, pair[0].Line
		name, err := formatName(narrow(strings.TrimSpace(key)), "")
		if err != nil {
			r.failAt(line, path, "%q %v", printable(key), err)
			continue
		}
		at := join(path, name)
		if earlier, repeated := r.lines[at]; repeated {
			r.failAt(line, at, "is already set on line %d", earlier)
			continue
		}
		r.lines[at] = line
		items, _ := r.value(s.item, pair[1], at, nil).([]any)
		lists[name] = make([]string, len(items))
		for i, item := range items {
			lists[name][i], _ = item.(string) // empty where a mistake has been noted
		}
	}
	return lists
}

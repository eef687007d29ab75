package config

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/ata/ata/internal/generated"
)

const referenceOpening = `<!-- Written from the tags in internal/config by "` + generated.Command + `". Do not edit. -->

# Configuration reference

Every key of the file, section by section. [Configuration](configuration.md) says how values are written.

## In an editor

[ata.schema.json](../ata.schema.json) gives an editor these keys, for completion and checks as you type.
Copy it beside the file. For an editor that uses the YAML language server, start the file with:

    # yaml-language-server: $schema=ata.schema.json

The schema knows keys in lower case only, and wants required ones in the file. It checks one value at a
time and knows nothing of the environment, so ` + "`ata check`" + ` has the last word.

## Top level
`

func TestReferenceIsCurrent(t *testing.T) {
	var page strings.Builder
	page.WriteString(referenceOpening)
	writeSection(&page, schema(), "")
	generated.Check(t, "../../docs/configuration-reference.md", []byte(page.String()))
}

// writeSection writes a section's table, and then the sections inside it.
func writeSection(page *strings.Builder, s *setting, path string) {
	page.WriteString("\n| key | default | values | meaning |\n| --- | --- | --- | --- |\n")
	for _, child := range withTwins(s.children) {
		key := "`" + child.key + "`"
		if inner, innerPath := sectionOf(child, path); inner != nil {
			key = fmt.Sprintf("[%s](#%s)", key, strings.NewReplacer(".", "", "[]", "").Replace(innerPath))
		}
		fmt.Fprintf(page, "| %s | %s | %s | %s |\n", key, defaultInWords(child), valuesInWords(child), strings.ReplaceAll(child.doc, "|", `\|`))
	}
	for _, child := range s.children {
		if inner, innerPath := sectionOf(child, path); inner != nil {
			fmt.Fprintf(page, "\n## `%s`\n\n%s\n", innerPath, child.doc)
			writeSection(page, inner, innerPath)
		}
	}
}

// withTwins puts after each secret the key that reads it from a file.
func withTwins(settings []*setting) (all []*setting) {
	for _, s := range settings {
		all = append(all, s)
		if s.secret() {
			doc := "A file that holds the " + s.key + "; give this key or that one."
			all = append(all, &setting{key: s.key + fileSuffix, doc: doc, format: "path", typ: reflect.TypeFor[string]()})
		}
	}
	return all
}

// sectionOf returns the section that s is, or is a list of, if any.
func sectionOf(s *setting, parent string) (*setting, string) {
	path := join(parent, s.key)
	for s.shape == listShape {
		s, path = s.item, path+"[]"
	}
	if s.shape != sectionShape {
		return nil, ""
	}
	return s, path
}

func defaultInWords(s *setting) string {
	switch {
	case s.required:
		return "required"
	case s.fallback != "":
		return "`" + s.fallback + "`"
	case s.shape == sectionShape && s.optional:
		return "off"
	}
	return ""
}

// kindNames holds the types that the manual has a word for; the rest are text.
var kindNames = map[string]string{
	"bool":             "switch",
	"int":              "whole number",
	"float64":          "number",
	"time.Duration":    "duration",
	"netip.Addr":       "IP address",
	"netip.AddrPort":   "address and port",
	"netip.Prefix":     "network",
	"config.Number":    "telephone number",
	"config.PortRange": "range of ports",
	"config.Secret":    "secret",
}

func valuesInWords(s *setting) string {
	bounds := strings.Replace(s.bounds, "..", " to ", 1)
	kind, named := kindNames[s.typ.String()]
	switch {
	case s.shape == sectionShape:
		return "section"
	case s.shape == listShape:
		return "list of " + bounds + ": " + valuesInWords(s.item)
	case s.shape == namedListsShape:
		return "names, each with a " + valuesInWords(s.item)
	case choicesOf(s) != nil:
		return "`" + strings.Join(choicesOf(s), "`, `") + "`"
	case s.format != "":
		return s.format
	case !named:
		kind = "text"
	}
	return strings.TrimSuffix(kind+", "+bounds, ", ")
}

func choicesOf(s *setting) []string {
	if c, ok := reflect.Zero(s.typ).Interface().(choice); ok {
		return c.Choices()
	}
	return nil
}

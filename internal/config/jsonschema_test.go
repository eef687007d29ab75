package config

import (
	"bytes"
	"encoding/json"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/generated"
)

const jsonSchemaPath = "../../ata.schema.json"

// rule is a JSON Schema, in draft 7 because every editor reads that.
type rule struct {
	Dialect     string           `json:"$schema,omitempty"`
	Comment     string           `json:"$comment,omitempty"`
	Ref         string           `json:"$ref,omitempty"`
	Title       string           `json:"title,omitempty"`
	Description string           `json:"description,omitempty"`
	Default     json.RawMessage  `json:"default,omitempty"`
	AnyOf       []*rule          `json:"anyOf,omitempty"`
	Type        []string         `json:"type,omitempty"`
	Enum        []string         `json:"enum,omitempty"`
	Pattern     string           `json:"pattern,omitempty"`
	Minimum     json.Number      `json:"minimum,omitempty"`
	Maximum     json.Number      `json:"maximum,omitempty"`
	MinItems    int              `json:"minItems,omitempty"`
	MaxItems    int              `json:"maxItems,omitempty"`
	Items       *rule            `json:"items,omitempty"`
	Required    []string         `json:"required,omitempty"`
	Properties  map[string]*rule `json:"properties,omitempty"`
	Patterned   map[string]*rule `json:"patternProperties,omitempty"`
	Others      *bool            `json:"additionalProperties,omitempty"`
	Definitions map[string]*rule `json:"definitions,omitempty"`
}

func TestJSONSchemaIsCurrent(t *testing.T) {
	root := ruleFor(schema())
	root.Dialect = "http://json-schema.org/draft-07/schema#"
	root.Comment = "Written from the tags in internal/config by `" + generated.Command + "`. Do not edit."
	root.Title = "ata configuration"
	root.Patterned = map[string]*rule{"^x-": {Description: "Ignored: a place for anchors."}}
	root.Definitions = map[string]*rule{"deferred": {
		Comment: "Text with a variable or full-width characters, which only ata check can judge.",
		Type:    []string{"string"},
		Pattern: `\$\{|[` + "\u3000！-～]",
	}}
	var file bytes.Buffer
	encoder := json.NewEncoder(&file)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(root); err != nil {
		t.Fatal(err)
	}
	generated.Check(t, jsonSchemaPath, file.Bytes())
}

func ruleFor(s *setting) *rule {
	switch s.shape {
	case sectionShape:
		return sectionRule(s)
	case listShape:
		return listRule(s)
	case namedListsShape:
		return &rule{Type: []string{"object"}, Patterned: map[string]*rule{".": listRule(s.item)}}
	default:
		return scalarRule(s)
	}
}

func sectionRule(s *setting) *rule {
	section := &rule{Type: []string{"object"}, Properties: make(map[string]*rule), Others: new(false)}
	for _, child := range withTwins(s.children) {
		section.Properties[child.key] = keyRule(child)
		if child.required && !child.secret() { // a secret may come from its twin
			section.Required = append(section.Required, child.key)
		}
	}
	return section
}

// keyRule adds to a value's rule what belongs to its key.
func keyRule(s *setting) *rule {
	r := ruleFor(s)
	r.Description = s.doc
	if s.bounds != "" && s.shape == scalarShape {
		r.Description += " From " + strings.Replace(s.bounds, "..", " to ", 1) + "."
	}
	switch {
	case json.Valid([]byte(s.fallback)):
		r.Default = json.RawMessage(s.fallback)
	case s.fallback != "":
		r.Default = json.RawMessage(strconv.Quote(s.fallback))
	case s.required: // any other key may be left without a value
	case r.AnyOf != nil:
		r.AnyOf = append(r.AnyOf, typed("null"))
	default:
		r.Type = append(r.Type, "null")
	}
	return r
}

func listRule(s *setting) *rule {
	list := &rule{Type: []string{"array"}, Items: ruleFor(s.item)}
	list.MinItems, list.MaxItems = s.lengths()
	if s.item.shape != scalarShape {
		return list
	}
	return &rule{AnyOf: []*rule{list, list.Items}}
}

// scalarRule never refuses what the reader takes. The reader sees source text,
// where an editor sees YAML's numbers and booleans, so those count as text.
func scalarRule(s *setting) *rule {
	if names := choicesOf(s); names != nil {
		return oneOfThese(&rule{Enum: names}, matching(anyCase(names...)))
	}
	switch zero := reflect.Zero(s.typ); {
	case s.typ == reflect.TypeFor[time.Duration]():
		return oneOfThese(matching(`(([0-9.]+ *(`+anyCase("ns", "us", "ms", "s", "m", "h")+`) *)+|0)`), &rule{Type: []string{"integer"}, Minimum: "0", Maximum: "0"})
	case s.typ == reflect.TypeFor[Number]():
		return oneOfThese(matching("[0-9*#+ \u00a0.()‐‑–−ー-]+"), typed("number"))
	case s.typ.Kind() == reflect.Bool:
		return oneOfThese(typed("boolean"), matching(anyCase("true", "yes", "on", "false", "no", "off")))
	case zero.CanInt():
		return oneOfThese(bounded("integer", s.bounds), matching(`[+-]?[0-9]+`))
	case zero.CanFloat():
		return oneOfThese(bounded("number", s.bounds), matching(`[+-]?[0-9.]+`))
	}
	return typed("string", "number", "boolean")
}

func typed(names ...string) *rule { return &rule{Type: names} }

func oneOfThese(forms ...*rule) *rule {
	return &rule{AnyOf: append(forms, &rule{Ref: "#/definitions/deferred"})}
}

func bounded(typeName, bounds string) *rule {
	least, most, _ := strings.Cut(bounds, "..")
	return &rule{Type: []string{typeName}, Minimum: json.Number(least), Maximum: json.Number(most)}
}

func matching(pattern string) *rule {
	return &rule{Type: []string{"string"}, Pattern: "^ *(" + pattern + ") *$"}
}

// anyCase spells the words out, since JSON Schema's patterns take no flags.
func anyCase(words ...string) string {
	var pattern strings.Builder
	for _, c := range strings.Join(words, "|") {
		if 'a' <= c && c <= 'z' {
			fmt.Fprintf(&pattern, "[%c%c]", c, c-'a'+'A')
		} else {
			pattern.WriteRune(c)
		}
	}
	return pattern.String()
}

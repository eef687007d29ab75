package config

import (
	"encoding"
	"reflect"
	"strconv"
	"strings"
	"sync"
)

// shape is the kind of YAML that a setting takes.
type shape uint8

const (
	scalarShape shape = iota
	listShape
	sectionShape
	namedListsShape
)

// setting is what the struct tags say about one key.
type setting struct {
	key, doc string
	fallback string // the default, as it would be written
	bounds   string
	format   string
	required bool

	shape    shape
	typ      reflect.Type
	field    int        // in its section's struct
	optional bool       // a pointer, which is nil unless the key is present
	item     *setting   // of a list
	children []*setting // of a section
}

// schema describes the whole file.
var schema = sync.OnceValue(func() *setting { return describe(reflect.TypeFor[Config](), "") })

func describe(t reflect.Type, tag reflect.StructTag) *setting {
	s := &setting{
		key:      tag.Get("key"),
		doc:      tag.Get("doc"),
		fallback: tag.Get("default"),
		bounds:   tag.Get("range"),
		format:   tag.Get("format"),
		required: tag.Get("required") == "true",
		typ:      t,
	}
	if t.Kind() == reflect.Pointer {
		s.typ, s.optional = t.Elem(), true
	}
	switch {
	case reflect.PointerTo(s.typ).Implements(reflect.TypeFor[encoding.TextUnmarshaler]()):
	case s.typ == reflect.TypeFor[Numbers]():
		s.shape, s.item = listShape, describe(reflect.TypeFor[Number](), "")
	case s.typ == reflect.TypeFor[NamedLists]():
		s.shape, s.item = namedListsShape, describe(s.typ.Elem(), tag)
		s.item.required = true
	case s.typ.Kind() == reflect.Slice:
		s.shape, s.item = listShape, describe(s.typ.Elem(), "")
		s.item.format = s.format
	case s.typ.Kind() == reflect.Struct:
		s.shape = sectionShape
		for field := range s.typ.Fields() {
			if field.Tag.Get("key") != "-" {
				child := describe(field.Type, field.Tag)
				child.field = field.Index[0]
				s.children = append(s.children, child)
			}
		}
	}
	return s
}

func (s *setting) secret() bool { return s.typ == reflect.TypeFor[Secret]() }

func (s *setting) keys() []string {
	keys := make([]string, len(s.children))
	for i, child := range s.children {
		keys[i] = child.key
	}
	return keys
}

// lengths returns the fewest and most items of a list.
func (s *setting) lengths() (fewest, most int) {
	from, to, _ := strings.Cut(s.bounds, "..")
	fewest, _ = strconv.Atoi(from)
	most, _ = strconv.Atoi(to)
	return fewest, most
}

func join(path, key string) string {
	if path == "" {
		return key
	}
	return path + "." + key
}

func index(path string, i int) string { return path + "[" + strconv.Itoa(i) + "]" }

package api

import (
	"cmp"
	"encoding"
	"encoding/json"
	"reflect"
	"strings"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"
)

type apiSchema struct {
	Ref        string                `yaml:"$ref,omitempty"`
	AnyOf      []*apiSchema          `yaml:"anyOf,omitempty"`
	Type       typeNames             `yaml:"type,omitempty"`
	Format     string                `yaml:"format,omitempty"`
	Items      *apiSchema            `yaml:"items,omitempty"`
	Required   []string              `yaml:"required,omitempty"`
	Properties map[string]*apiSchema `yaml:"properties,omitempty"`
	Others     *yaml.Node            `yaml:"additionalProperties,omitempty"` // a schema, or false
}

type typeNames []string

func (n typeNames) MarshalYAML() (any, error) {
	if len(n) == 1 {
		return n[0], nil
	}
	return []string(n), nil
}

func ofType(name string) *apiSchema { return &apiSchema{Type: typeNames{name}} }

// apiTypes describes Go types as encoding/json writes them, and keeps each
// named struct as a component.
type apiTypes struct {
	t       *testing.T
	schemas map[string]*apiSchema
	owners  map[string]reflect.Type
}

func newAPITypes(t *testing.T) *apiTypes {
	return &apiTypes{t, make(map[string]*apiSchema), make(map[string]reflect.Type)}
}

func (a *apiTypes) describe(t reflect.Type) *apiSchema {
	switch zero := reflect.Zero(t); {
	case t.Kind() == reflect.Pointer:
		return a.describe(t.Elem())
	case t == reflect.TypeFor[time.Time]():
		return &apiSchema{Type: typeNames{"string"}, Format: "date-time"}
	case t.Kind() == reflect.Interface, t.Implements(reflect.TypeFor[json.Marshaler]()):
		return &apiSchema{} // could be anything
	case t.Kind() == reflect.String, t.Implements(reflect.TypeFor[encoding.TextMarshaler]()), t == reflect.TypeFor[[]byte]():
		return ofType("string")
	case t.Kind() == reflect.Bool:
		return ofType("boolean")
	case zero.CanInt(), zero.CanUint():
		return ofType("integer")
	case zero.CanFloat():
		return ofType("number")
	case t.Kind() == reflect.Slice, t.Kind() == reflect.Array:
		return &apiSchema{Type: typeNames{"array"}, Items: a.describe(t.Elem())}
	case t.Kind() == reflect.Map:
		values := new(yaml.Node)
		must(a.t, values.Encode(a.describe(t.Elem())))
		return &apiSchema{Type: typeNames{"object"}, Others: values}
	case t.Name() == "":
		return a.object(t)
	}
	return a.component(t)
}

func (a *apiTypes) component(t reflect.Type) *apiSchema {
	name := strings.ToUpper(t.Name()[:1]) + t.Name()[1:]
	if owner := a.owners[name]; owner != nil && owner != t {
		pkg, _, _ := strings.Cut(t.String(), ".")
		name = strings.ToUpper(pkg[:1]) + pkg[1:] + name
	}
	if a.owners[name] == nil {
		a.owners[name] = t
		a.schemas[name] = a.object(t)
	}
	return &apiSchema{Ref: "#/components/schemas/" + name}
}

func (a *apiTypes) object(t reflect.Type) *apiSchema {
	object := &apiSchema{Type: typeNames{"object"}, Properties: make(map[string]*apiSchema)}
	for _, field := range reflect.VisibleFields(t) {
		key, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if key == "-" || field.Anonymous || !field.IsExported() {
			continue
		}
		key = cmp.Or(key, field.Name)
		value := a.describe(field.Type)
		if !strings.Contains(options, "omit") {
			object.Required = append(object.Required, key)
			if field.Type.Kind() == reflect.Pointer {
				value = orNull(value)
			}
		}
		object.Properties[key] = value
	}
	return object
}

// request describes a body as [readJSON] takes it: any key may be left out,
// and none added.
func (a *apiTypes) request(t reflect.Type) *apiSchema {
	object := a.object(t)
	object.Required, object.Others = nil, &yaml.Node{Kind: yaml.ScalarNode, Value: "false"}
	return object
}

func orNull(s *apiSchema) *apiSchema {
	if s.Type == nil {
		return &apiSchema{AnyOf: []*apiSchema{s, ofType("null")}}
	}
	s.Type = append(s.Type, "null")
	return s
}

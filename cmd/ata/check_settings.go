package main

import (
	"encoding"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/ata/ata/internal/config"
)

// printSettings writes the settings under the file's own key names.
func printSettings(out io.Writer, cfg *config.Config, asJSON bool) error {
	root := settingsNode(reflect.ValueOf(cfg))
	if asJSON {
		var tree map[string]any
		if err := root.Decode(&tree); err != nil {
			return err
		}
		return printIndented(out, tree)
	}
	encoder := yaml.NewEncoder(out)
	encoder.SetIndent(2)
	if err := encoder.Encode(root); err != nil {
		return err
	}
	return encoder.Close()
}

// settingsNode follows the struct tags, so a new key needs nothing here. It
// returns nil for what is unset.
func settingsNode(v reflect.Value) *yaml.Node {
	if v = reflect.Indirect(v); !v.IsValid() {
		return nil
	}
	switch value := v.Interface().(type) {
	case time.Duration:
		return textNode(shortDuration(value))
	case config.PortRange:
		if v.IsZero() {
			return textNode("any")
		}
		return textNode(fmt.Sprintf("%d-%d", value.First, value.Last))
	case encoding.TextMarshaler: // which is how a secret masks itself
		text, _ := value.MarshalText()
		return textNode(string(text))
	case fmt.Stringer:
		return textNode(value.String())
	}
	switch v.Kind() {
	case reflect.Struct:
		return sectionNode(v)
	case reflect.Map:
		return mapNode(v)
	case reflect.Slice:
		return listNode(v)
	case reflect.String:
		return textNode(v.String())
	}
	return &yaml.Node{Kind: yaml.ScalarNode, Value: fmt.Sprint(v.Interface())}
}

func sectionNode(v reflect.Value) *yaml.Node {
	section := &yaml.Node{Kind: yaml.MappingNode}
	for field, value := range v.Fields() {
		key := field.Tag.Get("key")
		if key == "" || key == "-" {
			continue
		}
		node := settingsNode(value)
		// An empty section says nothing, unless its presence turns something on.
		if node != nil && (node.Kind != yaml.MappingNode || len(node.Content) > 0 || value.Kind() == reflect.Pointer) {
			section.Content = append(section.Content, textNode(key), node)
		}
	}
	return section
}

func mapNode(v reflect.Value) *yaml.Node {
	mapping, keys := &yaml.Node{Kind: yaml.MappingNode}, v.MapKeys()
	slices.SortFunc(keys, func(a, b reflect.Value) int { return strings.Compare(a.String(), b.String()) })
	for _, key := range keys {
		mapping.Content = append(mapping.Content, textNode(key.String()), settingsNode(v.MapIndex(key)))
	}
	return mapping
}

func listNode(v reflect.Value) *yaml.Node {
	list := &yaml.Node{Kind: yaml.SequenceNode}
	for i := range v.Len() {
		if item := settingsNode(v.Index(i)); item != nil {
			list.Content = append(list.Content, item)
		}
	}
	if len(list.Content) == 0 {
		return nil
	}
	if list.Content[0].Kind == yaml.ScalarNode {
		list.Style = yaml.FlowStyle
	}
	return list
}

func textNode(text string) *yaml.Node {
	if text == "" {
		return nil
	}
	var node yaml.Node
	node.SetString(strings.ToValidUTF8(text, "\ufffd"))
	return &node
}

// shortDuration writes 30m, not 30m0s.
func shortDuration(d time.Duration) string {
	text := d.String()
	if strings.HasSuffix(text, "m0s") {
		text = strings.TrimSuffix(text, "0s")
	}
	if strings.HasSuffix(text, "h0m") {
		text = strings.TrimSuffix(text, "0m")
	}
	return text
}

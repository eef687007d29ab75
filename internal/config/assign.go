package config

import "reflect"

// assign stores what the reader made of a setting in its field. Viper's
// Unmarshal would do the same, but searches for each absent key, which was half
// of the time that 10,000 lines took to load.
func (s *setting) assign(field reflect.Value, value any) {
	if value == nil {
		return
	}
	if section, is := value.(map[string]any); is && section == nil {
		return // its mistake has been noted
	}
	if s.optional {
		field.Set(reflect.New(s.typ))
		field = field.Elem()
	}
	switch value := value.(type) {
	case map[string]any:
		for _, child := range s.children {
			child.assign(field.Field(child.field), value[child.key])
		}
	case []any:
		field.Set(reflect.MakeSlice(field.Type(), len(value), len(value)))
		for i, item := range value {
			s.item.assign(field.Index(i), item)
		}
	default:
		field.Set(reflect.ValueOf(value).Convert(field.Type()))
	}
}

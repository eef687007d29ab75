package config

import (
	"os"
	"reflect"
	"strings"
	"testing"
)

func manualRow(s *setting, path string) string {
	fallback, values := "", strings.Replace(s.bounds, "..", " to ", 1)
	if s.required {
		fallback = "required"
	} else if s.fallback != "" {
		fallback = "`" + s.fallback + "`"
	}
	if c, ok := reflect.Zero(s.typ).Interface().(choice); ok {
		values = "`" + strings.Join(c.Choices(), "`, `") + "`"
	} else if s.shape == listShape {
		values += " items"
	}
	return "| `" + strings.TrimPrefix(path, "lines[].") + "` | " + fallback + " | " + values + " | " + s.doc + " |\n"
}

func TestManualListsEveryKey(t *testing.T) {
	data, err := os.ReadFile("../../docs/configuration.md")
	if err != nil {
		t.Fatal(err)
	}
	page := strings.ReplaceAll(string(data), "\r\n", "\n")
	eachSetting(schema(), "", func(s *setting, path string) {
		if row := manualRow(s, path); (s.shape != sectionShape || s.optional) && !strings.Contains(page, row) {
			t.Errorf("docs/configuration.md lacks the row\n%s", row)
		}
	})
}

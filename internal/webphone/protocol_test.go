package webphone

import "testing"

func FuzzParseCommand(f *testing.F) {
	for _, seed := range []string{`{"hook":"off"}`, `{"key":"#","flash":true}`, `{"key":"119"}`, `{"hook":1}`, `null`, ``} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		c, err := ParseCommand(text)
		if len(c.Key) > 1 || c.Hook != "" && c.Hook != "on" && c.Hook != "off" || err != nil && c != (Command{}) {
			t.Errorf("%q gave %+v, %v", text, c, err)
		}
	})
}

package mqtt

import (
	"strings"
	"testing"
)

// The examples of MQTT 3.1.1, section 4.7.
func TestTopics(t *testing.T) {
	for pair, want := range map[string]bool{
		"sport/tennis/player1/# sport/tennis/player1": true, "sport/# sport/tennis/player1": true,
		"sport/tennis/+ sport/tennis/player1": true, "sport/tennis/+ sport/tennis/player1/ranking": false,
		"sport/+ sport": false, "sport/+ sport/": true, "+/+ /finance": true, "/+ /finance": true, "+ /finance": false,
		"# $SYS/monitor": false, "$SYS/# $SYS/monitor": true, "ACCOUNTS Accounts": false,
	} {
		if filter, topic, _ := strings.Cut(pair, " "); (Sensor{Topic: filter}).hears(topic) != want {
			t.Errorf("%s hears %s: want %t", filter, topic, want)
		}
	}
}

func TestPayloads(t *testing.T) {
	for _, c := range []struct {
		field, payload string
		want           verdict
		bad            bool
	}{
		{"", "ON\r\n", saysAlarm, false},
		{"", `"on"`, saysAlarm, false},
		{"", "1.0", saysAlarm, false},
		{"", "OFF", saysCalm, false},
		{"", strings.Repeat(" ", maxPayload) + "on", saysNothing, true},
		{"smoke", `{"smoke": true, "battery": 90}`, saysAlarm, false},
		{"smoke", `{"smoke": false, "test": true}`, saysCalm, false},
		{"smoke", `{"battery": 1}`, saysNothing, false},
		{"smoke", "", saysCalm, false},
		{"smoke", `{"smoke": tr`, saysNothing, true},
		{"a.b", `{"a": {"b": "On"}}`, saysAlarm, false},
		{"a.b", `{"a.b": 1}`, saysAlarm, false},
		{"a.b", `{"a": 1}`, saysNothing, false},
	} {
		got, err := Sensor{Field: c.field, Values: []string{"on", "true", "1"}}.judge([]byte(c.payload))
		if got != c.want || (err != nil) != c.bad {
			t.Errorf("%q in %.40q: %v, %v", c.field, c.payload, got, err)
		}
	}
}

func FuzzMessage(f *testing.F) {
	f.Add("a/b", "a.b", []byte(`{"a":{"b":true}}`))
	f.Fuzz(func(t *testing.T, topic, field string, payload []byte) {
		s := Sensor{Topic: topic, Field: field}
		if says, _ := s.judge(payload); says == saysAlarm || !s.hears(topic) {
			t.Errorf("%+v raised an alarm without values, or missed its own topic", s)
		}
	})
}

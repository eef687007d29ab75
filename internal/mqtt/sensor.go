// Package mqtt turns a broker's messages into sensors' alarms.
package mqtt

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const maxPayload = 256 << 10

// Sensor is the message that sets off one of a line's sensors.
type Sensor struct {
	Line, Name string
	LineID     string   // the key of the line's record; if empty, Line is
	Topic      string   // may hold wildcards
	Field      string   // a dotted path into JSON; empty for the whole payload
	Values     []string // those that mean alarm
}

func (s Sensor) key() string { return cmp.Or(s.LineID, s.Line) }

// verdict is what a message says of a sensor.
type verdict int

const (
	saysNothing verdict = iota // as when a device sends only its battery level
	saysCalm
	saysAlarm
)

// hears follows MQTT 3.1.1, section 4.7.
func (s Sensor) hears(topic string) bool {
	if strings.HasPrefix(topic, "$") && !strings.HasPrefix(s.Topic, "$") {
		return false
	}
	more := true
	for want := range strings.SplitSeq(s.Topic, "/") {
		if want == "#" || !more {
			return want == "#"
		}
		var level string
		if level, topic, more = strings.Cut(topic, "/"); want != "+" && want != level {
			return false
		}
	}
	return !more
}

func (s Sensor) judge(payload []byte) (verdict, error) {
	if len(payload) > maxPayload {
		return saysNothing, fmt.Errorf("it is longer than %d bytes", maxPayload)
	}
	value := strings.Trim(string(payload), " \t\r\n\x00\ufeff")
	if s.Field != "" && value != "" { // an empty message withdraws a retained one
		if !json.Valid([]byte(value)) {
			return saysNothing, errors.New("it is not JSON")
		}
		if value = string(field([]byte(value), s.Field)); value == "" || value == "null" {
			return saysNothing, nil
		}
	}
	if strings.HasPrefix(value, `"`) {
		_ = json.Unmarshal([]byte(value), &value) // text that only starts with a quote stays as it is
	}
	if slices.ContainsFunc(s.Values, func(alarm string) bool { return sameValue(alarm, value) }) {
		return saysAlarm, nil
	}
	return saysCalm, nil
}

func field(document json.RawMessage, path string) json.RawMessage {
	var object map[string]json.RawMessage
	if json.Unmarshal(document, &object) != nil {
		return nil
	}
	first, rest, nested := strings.Cut(path, ".")
	if value, ok := object[path]; ok || !nested {
		return value
	}
	return field(object[first], rest)
}

func sameValue(a, b string) bool {
	x, errX := strconv.ParseFloat(a, 64)
	y, errY := strconv.ParseFloat(b, 64)
	return strings.EqualFold(a, b) || errX == nil && errY == nil && x == y
}

package mqtt

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"
)

// Bucket holds each line's standing alarms in the store.
const Bucket = alarmBucket

const (
	alarmBucket   = "mqtt-alarms"
	clientBucket  = "mqtt-client"
	recordVersion = 1
	maxRemembered = 1000 // messages a line; one that is forgotten reports again
)

// memory holds the alarms that a line has acted on and that still stand. A
// broker sends its retained message again at every subscription.
type memory struct {
	Version int     `json:"version"`
	Alarms  []alarm `json:"alarms"`
}

type alarm struct {
	Sensor string `json:"sensor"`
	Topic  string `json:"topic"`   // a digest
	Body   string `json:"payload"` // a digest
}

func newAlarm(sensor, topic string, payload []byte) alarm {
	return alarm{Sensor: sensor, Topic: digest([]byte(topic)), Body: digest(payload)}
}

func digest(data []byte) string {
	sum := sha256.Sum256(data)
	return hex.EncodeToString(sum[:12])
}

// recall takes an unreadable record for none: a second report beats a lost one.
func recall(s Store, line string) *memory {
	var m memory
	if data, _ := s.Get(alarmBucket, line); json.Unmarshal(data, &m) != nil || m.Version != recordVersion {
		return &memory{Version: recordVersion}
	}
	return &m
}

func (m *memory) save(s Store, line string) {
	data, _ := json.Marshal(m) // strings and a number cannot fail
	s.Put(alarmBucket, line, data)
}

func (m *memory) knows(a alarm) bool { return slices.Contains(m.Alarms, a) }

func (m *memory) add(a alarm) (changed bool) {
	if m.knows(a) {
		return false
	}
	m.Alarms = append(m.Alarms[max(0, len(m.Alarms)+1-maxRemembered):], a)
	return true
}

// calm forgets every alarm of a's sensor and topic.
func (m *memory) calm(a alarm) (changed bool) {
	before := len(m.Alarms)
	m.Alarms = slices.DeleteFunc(m.Alarms, func(b alarm) bool { return b.Sensor == a.Sensor && b.Topic == a.Topic })
	return len(m.Alarms) < before
}

// storedClientID is stable, so that the broker keeps messages during a restart.
func storedClientID(s Store) string {
	if id, ok := s.Get(clientBucket, "id"); ok {
		return string(id)
	}
	id := "ata" + rand.Text()[:20] // every broker must accept 23 letters and digits
	s.Put(clientBucket, "id", []byte(id))
	return id
}

package mqtt

import (
	"log/slog"
	"sync"
	"time"
)

const complainEvery = time.Minute

// Store keeps the standing alarms across a restart.
type Store interface {
	Get(bucket, key string) ([]byte, bool)
	Put(bucket, key string, value []byte)
}

// Options are a Listener's surroundings. The functions must not call it.
type Options struct {
	Trigger func(s Sensor, topic string) error
	Health  func(problem error) // the broker has failed or, with nil, recovered
	Store   Store
	Log     *slog.Logger
}

// Listener keeps a connection to a broker and sets off the sensors.
type Listener struct {
	options Options

	configuring sync.Mutex
	link        *link

	mu         sync.Mutex
	sensors    []Sensor
	memories   map[string]*memory // by line
	complained time.Time
}

// NewListener returns a listener that does nothing until it is configured.
func NewListener(options Options) *Listener { return &Listener{options: options} }

// Configure keeps the connection unless the broker's settings have changed.
// Without sensors there is no connection.
func (l *Listener) Configure(broker Broker, sensors []Sensor) {
	l.configuring.Lock()
	defer l.configuring.Unlock()
	if broker.ClientID == "" && len(sensors) > 0 {
		broker.ClientID = storedClientID(l.options.Store)
	}
	if l.link != nil && (len(sensors) == 0 || !l.link.broker.equal(broker)) {
		l.link.close()
		l.link = nil
	}
	l.setSensors(sensors)
	if len(sensors) == 0 {
		return
	}
	if l.link == nil {
		l.link = connect(broker, l)
	}
	l.link.resubscribe()
}

// Close disconnects.
func (l *Listener) Close() { l.Configure(Broker{}, nil) }

func (l *Listener) setSensors(sensors []Sensor) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.sensors, l.memories = sensors, map[string]*memory{}
	for _, s := range sensors {
		if l.memories[s.key()] == nil {
			l.memories[s.key()] = recall(l.options.Store, s.key())
		}
	}
}

func (l *Listener) topics() map[string]bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	topics := map[string]bool{}
	for _, s := range l.sensors {
		topics[s.Topic] = true
	}
	return topics
}

// receive takes a message. replayed marks one that the broker had retained.
func (l *Listener) receive(topic string, payload []byte, replayed bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, s := range l.sensors {
		if s.hears(topic) && l.act(s, topic, payload, replayed) {
			l.memories[s.key()].save(l.options.Store, s.key())
		}
	}
}

// act tells whether the line's memory has changed. An alarm is remembered only
// once its report is accepted, so that a crash in between cannot lose it.
func (l *Listener) act(s Sensor, topic string, payload []byte, replayed bool) bool {
	says, err := s.judge(payload)
	if err != nil && time.Since(l.complained) >= complainEvery {
		l.complained = time.Now()
		l.options.Log.Warn("skipped an MQTT message", "line", s.Line, "sensor", s.Name, "topic", topic, "cause", err)
	}
	m, a := l.memories[s.key()], newAlarm(s.Name, topic, payload)
	switch {
	case says == saysCalm:
		return m.calm(a)
	case says == saysNothing, replayed && m.knows(a):
		return false
	}
	return l.options.Trigger(s, topic) == nil && m.add(a)
}

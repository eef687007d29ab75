package config

import (
	"errors"
	"net"
	"net/url"
	"strings"
)

// MQTT is the broker through which sensors speak.
type MQTT struct {
	Broker   string    `key:"broker" required:"true" format:"broker" doc:"mqtt://host or, for TLS, mqtts://host, with an optional port."`
	Username string    `key:"username" doc:"The name to log in with."`
	Password Secret    `key:"password" doc:"Its password."`
	ClientID string    `key:"client_id" format:"name" doc:"The adapter's name at the broker, which no other client may share; made up and stored if unset."`
	TLS      ClientTLS `key:"tls" doc:"How the broker's certificate is checked."`
}

// Subscription is the MQTT message that sets a sensor off.
type Subscription struct {
	Topic   string   `key:"topic" required:"true" format:"topic" doc:"The topic, which may hold the wildcards + and #."`
	Field   string   `key:"field" format:"payload" doc:"The JSON field to compare, such as smoke or state.alarm; the whole message if unset."`
	Payload []string `key:"payload" format:"payload" range:"1..100" doc:"The value or values that mean alarm, in any case; on, true and 1 if unset."`
}

// formatBroker leaves a URL with a scheme and a port.
func formatBroker(text, _ string) (string, error) {
	if strings.Contains(text, "@") {
		return text, nil // finish refuses it without quoting the password
	}
	if !strings.Contains(text, "://") {
		text = "mqtt://" + text
	}
	ports := map[string]string{"mqtt": "1883", "mqtts": "8883"}
	u, err := url.Parse(text)
	if err != nil || ports[u.Scheme] == "" || !isHostPort(u.Host) || strings.Trim(u.Path, "/") != "" {
		return "", errors.New("is not a broker, such as mqtt://localhost or mqtts://broker.example.net:8883")
	}
	if u.Port() == "" {
		u.Host = net.JoinHostPort(u.Hostname(), ports[u.Scheme])
	}
	return u.Scheme + "://" + u.Host, nil
}

// formatPayload keeps full-width characters, which must match a device's own.
func formatPayload(text, _ string) (string, error) { return text, nil }

func formatTopic(text, _ string) (string, error) {
	if strings.HasPrefix(text, "$share/") {
		return "", errors.New("is a shared subscription, which could give an alarm to another client")
	}
	levels := strings.Split(text, "/")
	for i, level := range levels {
		if strings.ContainsAny(level, "+#") && level != "+" && (level != "#" || i < len(levels)-1) {
			return "", errors.New("is not a topic: + must be a whole level, and # the whole last level")
		}
	}
	return text, nil
}

func (c *Config) finishMQTT(r *reader) {
	if c.MQTT != nil {
		c.MQTT.finish(r, "mqtt")
	}
	c.eachSensor(func(path string, s *Sensor) {
		switch {
		case s.MQTT == nil:
		case c.MQTT == nil:
			r.fail(path+".mqtt", "has no broker: add a top-level mqtt section")
		case s.MQTT.Payload == nil:
			s.MQTT.Payload = []string{"on", "true", "1"}
		}
	})
}

func (m *MQTT) finish(r *reader, path string) {
	if strings.Contains(m.Broker, "@") {
		r.fail(path+".broker", "holds a login: use the keys username and password")
	}
	if m.TLS != (ClientTLS{}) && strings.HasPrefix(m.Broker, "mqtt://") {
		r.fail(path+".tls", "has no effect unless the broker starts with mqtts://")
	}
	if m.Password != "" && m.Username == "" {
		r.fail(path+".username", "is required with a password")
	}
	m.TLS.finish(r, path+".tls")
}

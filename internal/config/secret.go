package config

import (
	"fmt"
	"io"
	"log/slog"
)

// Secret is a password or token. It masks itself when printed, logged or
// marshalled; string(s) reveals it.
type Secret string

// String returns a mask, or nothing for an unset secret.
func (s Secret) String() string {
	if s == "" {
		return ""
	}
	return "********"
}

// Format masks the secret under every verb.
func (s Secret) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, s.String()) }

// LogValue masks the secret in logs.
func (s Secret) LogValue() slog.Value { return slog.StringValue(s.String()) }

// MarshalText masks the secret in JSON and YAML.
func (s Secret) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

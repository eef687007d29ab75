package sip

import "time"

// The bounds of a session interval (RFC 4028).
const (
	minSessionInterval = 90 * time.Second
	maxSessionInterval = 24 * time.Hour
)

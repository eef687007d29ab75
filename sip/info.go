package sip

import (
	"fmt"
	"strconv"
	"strings"

	sipgo "github.com/emiago/sipgo/sip"
)

const (
	dtmfRelayType = "application/dtmf-relay"

	// keypad is in the order of RFC 4733's event codes.
	keypad   = "0123456789*#ABCD"
	flashKey = '!'

	// maxWaitingKeys bounds the keys that wait for the far end to confirm an earlier one.
	maxWaitingKeys = 128
)

// SendKey sends one of "0123456789*#ABCD" in an INFO request. Any other key is ignored.
func (c *Call) SendKey(key byte) {
	c.post(func() {
		c := c.answeredLeg()
		switch {
		case c.state != stateConnected || strings.IndexByte(keypad, key) < 0:
		case len(c.keys) >= maxWaitingKeys:
			c.agent.warn(c.dialog.peer, "dropped a key: the far end is not answering INFO", "limit", maxWaitingKeys)
		default:
			if c.keys = append(c.keys, key); len(c.keys) == 1 {
				c.sendNextKey()
			}
		}
	})
}

// sendNextKey sends one key at a time, so that a lost packet cannot reorder them.
func (c *Call) sendNextKey() {
	if len(c.keys) == 0 || c.state != stateConnected {
		return
	}
	body := fmt.Appendf(nil, "Signal=%c\r\nDuration=100\r\n", c.keys[0])
	c.requestWithBody(&c.dialog, sipgo.INFO, body, func(res *sipgo.Response) {
		if res.IsProvisional() {
			return
		}
		if !res.IsSuccess() {
			c.agent.warn(c.dialog.peer, "the far end refused a key sent by INFO", "status", res.StatusCode,
				"fix", "send keys as RFC 4733 events or in-band")
		}
		c.keys = c.keys[1:]
		c.sendNextKey()
	}, sipgo.NewHeader("Content-Type", dtmfRelayType))
}

// onInfo accepts any body, as some peers end a call whose INFO is refused.
func (c *Call) onInfo(in *inbound) {
	in.reply(sipgo.StatusOK)
	if key, ok := parseInfo(contentType(in), string(in.Body())); ok {
		c.emit(Event{Kind: KeyPressed, Key: key})
	}
}

func parseInfo(contentType, body string) (key byte, ok bool) {
	switch mediaType(contentType) {
	case "application/hook-flash":
		return flashKey, true
	case "application/dtmf":
		return parseSignal(body)
	case dtmfRelayType:
		for line := range strings.Lines(body) {
			if name, value, _ := strings.Cut(line, "="); strings.EqualFold(strings.TrimSpace(name), "Signal") {
				return parseSignal(value)
			}
		}
	}
	return 0, false
}

// parseSignal reads a key given as itself or as its event code.
func parseSignal(signal string) (key byte, ok bool) {
	signal = strings.ToUpper(strings.TrimSpace(signal))
	switch code, err := strconv.ParseUint(signal, 10, 4); {
	case err == nil:
		return keypad[code], true
	case signal == "16" || signal == "!" || signal == "HF" || signal == "FLASH":
		return flashKey, true
	case len(signal) == 1 && strings.Contains(keypad, signal):
		return signal[0], true
	}
	return 0, false
}

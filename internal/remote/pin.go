package remote

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"time"

	"github.com/ata/ata/internal/exchange"
)

const (
	pinTime        = 30 * time.Second // for each attempt
	longestPIN     = 16
	longestLockout = 24 * time.Hour
)

var (
	errNoPIN     = errors.New("the caller gave no PIN")
	errLockedOut = errors.New("too many wrong PINs")
)

// attend serves a call from a listed number. A number can be forged, so nothing
// is connected or changed before the PIN.
func (c *call) attend(ctx context.Context) error {
	for prompt := promptTone(); ; prompt = refusedTone() {
		c.PlayToFarEnd(ctx, prompt)
		pin, ok := c.readPIN(ctx)
		if !ok {
			return errNoPIN
		}
		verdict := c.controller.judge(c.line.ID(), pin)
		c.note(verdict)
		switch verdict {
		case Admitted:
			c.PlayToFarEnd(ctx, acceptedTone())
			c.obey(ctx)
			return nil
		case LockedOut:
			c.line.Publish(exchange.Event{Kind: exchange.Alarm, Number: c.Caller().Number, Detail: "remote control is locked after wrong PINs"})
			c.PlayToFarEnd(ctx, refusedTone())
			return errLockedOut
		}
	}
}

// readPIN collects keys up to a #. A * starts again.
func (c *call) readPIN(ctx context.Context) (string, bool) {
	var pin []byte
	for deadline := time.Now().Add(pinTime); ; {
		switch key, ok := c.nextKey(ctx, time.Until(deadline)); {
		case !ok:
			return "", false
		case key == '#' && len(pin) > 0:
			return string(pin), true
		case key == '#', key == '*':
			pin = pin[:0]
		case len(pin) <= longestPIN: // one more, so that a longer entry is wrong
			pin = append(pin, key)
		}
	}
}

// judge checks a PIN and counts it in one step, so that calls made side by side
// get no more guesses than one.
func (c *Controller) judge(line, pin string) (verdict Action) {
	c.update(line, func(r *record) {
		settings, on := c.settings[line]
		switch {
		case !on || r.locked():
			verdict = LockedOut
		case samePIN(pin, settings.PIN):
			verdict, r.guard = Admitted, guard{}
		case r.Wrong+1 < settings.Attempts:
			verdict = WrongPIN
			r.Wrong++
		default:
			verdict = LockedOut
			r.lock(settings.Lockout)
		}
	})
	return verdict
}

func samePIN(a, b string) bool {
	x, y := sha256.Sum256([]byte(a)), sha256.Sum256([]byte(b))
	return subtle.ConstantTimeCompare(x[:], y[:]) == 1
}

// guard counts what has happened since the last right PIN.
type guard struct {
	Wrong       int       `json:"wrong,omitempty"`
	Lockouts    int       `json:"lockouts,omitempty"`
	LockedUntil time.Time `json:"locked_until,omitzero"`
}

func (g *guard) locked() bool { return time.Now().Before(g.LockedUntil) }

func (g *guard) lock(length time.Duration) {
	for range g.Lockouts {
		length = min(2*length, longestLockout)
	}
	*g = guard{Lockouts: g.Lockouts + 1, LockedUntil: time.Now().Add(length)}
}

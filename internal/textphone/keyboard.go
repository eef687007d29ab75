package textphone

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
)

// KeyHelp says what the keys do.
const KeyHelp = "space lift/hang up   0-9 * # dial   f flash   p tones/pulses   ? help   q quit"

const (
	ctrlC  = 3
	ctrlD  = 4
	escape = 27
)

// Screen prints lines above a status line, on a terminal in raw mode.
type Screen struct {
	Out   io.Writer
	Width func() int

	mu     sync.Mutex
	status string
}

const wipeLine = "\r\x1b[K"

// Println adds a line.
func (s *Screen) Println(line string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	fmt.Fprint(s.Out, wipeLine, line, "\r\n", s.status)
}

// setStatus cuts the line to fit, since one that wraps cannot be wiped.
func (s *Screen) setStatus(status string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if status = fmt.Sprintf("%.*s", max(s.Width()-1, 1), status); status != s.status {
		s.status = status
		fmt.Fprint(s.Out, wipeLine, status)
	}
}

// Interact works the telephone from a keyboard until the user quits.
func (c *Console) Interact(ctx context.Context, keyboard io.Reader, screen *Screen) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	defer screen.setStatus("")
	keys := make(chan byte)
	go readKeys(ctx, bufio.NewReader(keyboard), keys)
	pad := keypad{Console: c, screen: screen}
	for refresh := time.Tick(100 * time.Millisecond); ; {
		screen.setStatus("[" + c.Status() + "] ")
		select {
		case <-ctx.Done():
			return nil
		case <-c.phone.Done():
			return c.phone.Err()
		case <-refresh:
		case key, open := <-keys:
			if !open || key == 'q' || key == ctrlC || key == ctrlD {
				return nil
			}
			if err := pad.press(key); err != nil {
				screen.Println(err.Error())
			}
		}
	}
}

func readKeys(ctx context.Context, r *bufio.Reader, keys chan<- byte) {
	defer close(keys)
	for {
		key, err := r.ReadByte()
		if err != nil {
			return
		}
		if key == escape {
			skipSequence(r)
			continue
		}
		select {
		case keys <- key:
		case <-ctx.Done():
			return
		}
	}
}

// skipSequence drops what an arrow or function key sends: F5 must not dial 15.
func skipSequence(r *bufio.Reader) {
	if r.Buffered() == 0 {
		return
	}
	if b, _ := r.ReadByte(); b != '[' && b != 'O' {
		return
	}
	for {
		if b, err := r.ReadByte(); err != nil || b >= '@' || b < ' ' {
			return
		}
	}
}

type keypad struct {
	*Console
	screen    *Screen
	perSecond int // 0 for DTMF
}

func (k *keypad) press(key byte) error {
	switch {
	case key == ' ' && k.lifted(), key == 'h':
		k.hangUp()
	case key == ' ', key == 'l':
		k.lift()
	case key == 'f':
		return k.flash()
	case key == 'p':
		k.perSecond = (k.perSecond + 10) % 30
		k.screen.Println("dialling by " + [...]string{"tones", "pulses, 10 a second", "pulses, 20 a second"}[k.perSecond/10])
	case key == '?':
		k.screen.Println(KeyHelp)
	case strings.IndexByte("0123456789*#ABCD", key) >= 0:
		return k.dial(string(key), k.perSecond)
	}
	return nil
}

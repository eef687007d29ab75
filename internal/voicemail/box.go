package voicemail

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ata/ata/internal/exchange"
)

const (
	maxMessages = 1000
	// leastRoom is the shortest recording that is worth offering a caller.
	leastRoom  = 5 * bytesPerSecond
	lampSource = "voicemail"
)

// The events of the answering machine. Detail is the message's ID.
const (
	Recording exchange.EventKind = "message.recording"
	Recorded  exchange.EventKind = "message.recorded"
	Discarded exchange.EventKind = "message.discarded" // nothing was said
	Marked    exchange.EventKind = "message.marked"    // as heard, or as new
	Deleted   exchange.EventKind = "message.deleted"
)

// ErrNoMessage means that a box has no message with some ID.
var ErrNoMessage = errors.New("there is no such message")

var errFull = errors.New("it is full: delete some messages")

// Message describes a recording.
type Message struct {
	ID     string    `json:"id"`
	Time   time.Time `json:"time"`
	Number string    `json:"number,omitempty"`
	Name   string    `json:"name,omitempty"`
	// Absent is why there is no number.
	Absent  string  `json:"absent,omitempty"`
	Seconds float64 `json:"seconds"`
	Bytes   int64   `json:"bytes"`
	Heard   bool    `json:"heard"`
}

func (m *Message) setLength(audioBytes int64) {
	m.Bytes, m.Seconds = headerBytes+audioBytes, float64(audioBytes)/bytesPerSecond
}

var idPattern = regexp.MustCompile(`^\d{8}T\d{6}Z-[A-Z2-7]{8}$`)

func newID(at time.Time) string { return at.UTC().Format("20060102T150405Z-") + rand.Text()[:8] }

// Line is what a box needs of its line. Neither method may block.
type Line interface {
	Publish(exchange.Event)
	SetLamp(source string, on bool)
}

// Box is one line's messages. Its methods may wait for the disk, so the line's
// own goroutine never calls them.
type Box struct {
	line Line
	// settings is nil once the machine is switched off.
	settings   atomic.Pointer[Settings]
	recordings atomic.Int32

	mu       sync.Mutex
	folder   folder
	loaded   bool
	messages []Message // oldest first
	reserved int64     // bytes that the recordings under way may come to
}

// lock reads the folder at the first use, so that no recording is ever taken
// for the remains of a crash.
func (b *Box) lock() {
	b.mu.Lock()
	if b.loaded {
		return
	}
	var err error
	if b.messages, err = b.folder.scan(); err != nil {
		b.alarm("cannot read all of its messages", err)
	}
	b.loaded = true
	b.sort()
}

func (b *Box) sort() {
	slices.SortStableFunc(b.messages, func(x, y Message) int { return x.Time.Compare(y.Time) })
}

func (b *Box) alarm(what string, err error) {
	b.line.Publish(exchange.Event{Kind: exchange.Alarm, Detail: fmt.Sprintf("the answering machine %s: %v", what, err)})
}

func (b *Box) announce(kind exchange.EventKind, m Message) {
	b.showLamp()
	b.line.Publish(exchange.Event{Kind: kind, Number: m.Number, Detail: m.ID})
}

func (b *Box) showLamp() {
	unheard := slices.ContainsFunc(b.messages, func(m Message) bool { return !m.Heard })
	b.line.SetLamp(lampSource, unheard && b.settings.Load() != nil)
}

func (b *Box) refreshLamp() {
	b.lock()
	defer b.mu.Unlock()
	b.showLamp()
}

func (b *Box) find(id string) int {
	return slices.IndexFunc(b.messages, func(m Message) bool { return m.ID == id })
}

// Messages lists the messages, the oldest first.
func (b *Box) Messages() []Message {
	b.lock()
	defer b.mu.Unlock()
	return append([]Message{}, b.messages...)
}

// Open returns a message's WAV file.
func (b *Box) Open(id string) (*os.File, error) {
	b.lock()
	defer b.mu.Unlock()
	if b.find(id) < 0 {
		return nil, ErrNoMessage
	}
	return os.Open(b.folder.path(id, audioSuffix))
}

// Mark sets whether a message has been heard.
func (b *Box) Mark(id string, heard bool) (Message, error) {
	b.lock()
	defer b.mu.Unlock()
	i := b.find(id)
	if i < 0 {
		return Message{}, ErrNoMessage
	}
	m := b.messages[i]
	if m.Heard == heard {
		return m, nil
	}
	m.Heard = heard
	if err := b.folder.writeLabel(m); err != nil {
		return Message{}, err
	}
	b.messages[i] = m
	b.announce(Marked, m)
	return m, nil
}

// Delete removes a message for good.
func (b *Box) Delete(id string) error {
	b.lock()
	defer b.mu.Unlock()
	i := b.find(id)
	if i < 0 {
		return ErrNoMessage
	}
	if err := b.folder.remove(id); err != nil {
		return err
	}
	m := b.messages[i]
	b.messages = slices.Delete(b.messages, i, i+1)
	b.announce(Deleted, m)
	return nil
}

// room is how many bytes of audio one more recording may have, or 0 for none.
func (b *Box) room(s *Settings) int64 {
	free := s.MaxBytes - b.reserved - headerBytes
	for _, m := range b.messages {
		free -= m.Bytes
	}
	if free < leastRoom || len(b.messages)+int(b.recordings.Load()) >= maxMessages {
		return 0
	}
	return min(free, int64(s.MaxLength.Seconds()*bytesPerSecond)) &^ 1
}

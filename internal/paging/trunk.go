package paging

import (
	"context"
	"encoding/json"
	"time"

	"github.com/coder/websocket"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/peer"
	"github.com/ata/ata/internal/portwire"
	"github.com/ata/ata/media"
)

const (
	maxTrunkMessage = 64 << 20 // bytes: a recording of most of an hour
	trunkBacklog    = 25       // frames: half a second
	trunkTimeout    = 3 * time.Second
)

// note is a text message on a trunk. Binary ones are the live voice.
type note struct {
	// From the page's own node:
	Order *order `json:"order,omitempty"`
	Stop  bool   `json:"stop,omitempty"`
	// From the node that has the stations:
	Port  string                `json:"port,omitempty"`
	Stage exchange.StationStage `json:"stage,omitempty"`
	Heard bool                  `json:"heard,omitempty"` // a station hears the live voice
}

// order is a trunk's first note.
type order struct {
	Request   Request  `json:"request"`
	Stations  []string `json:"stations"`
	Recording []byte   `json:"recording,omitempty"` // 16-bit little-endian samples
}

// trunk is the socket that joins a page to its stations on one other node. It
// is one party in the page's room at each end, so talk-back needs nothing more.
type trunk struct {
	conn   *websocket.Conn
	notes  chan note
	frames chan [portwire.AudioBytes]byte
}

func newTrunk(conn *websocket.Conn, stations int) *trunk {
	const notesEach = 8 // a station has three stages
	return &trunk{conn, make(chan note, notesEach*(stations+1)), make(chan [portwire.AudioBytes]byte, trunkBacklog)}
}

// WriteFrame drops what the network cannot carry now.
func (t *trunk) WriteFrame(f *media.Frame) {
	var data [portwire.AudioBytes]byte
	portwire.EncodeAudio(&data, f)
	select {
	case t.frames <- data:
	default:
	}
}

// tell never blocks. A trunk that would lose a note is broken instead.
func (t *trunk) tell(n note) {
	select {
	case t.notes <- n:
	default:
		go func() { _ = t.conn.CloseNow() }()
	}
}

// run serves the trunk until the socket or ctx ends. Voice may be nil.
func (t *trunk) run(ctx context.Context, voice *media.Party, hear func(note)) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	go peer.Watch(ctx, t.conn)
	go t.send(ctx)
	var frame media.Frame
	for {
		kind, data, err := t.conn.Read(ctx)
		if err != nil {
			return
		}
		var n note
		if kind == websocket.MessageText && json.Unmarshal(data, &n) == nil {
			hear(n)
		} else if voice != nil && portwire.DecodeAudio(data, &frame) == nil {
			voice.WriteFrame(&frame)
		}
	}
}

func (t *trunk) send(ctx context.Context) {
	for err := error(nil); err == nil; {
		select {
		case <-ctx.Done():
			return
		case n := <-t.notes:
			err = t.write(ctx, n)
		case frame := <-t.frames:
			err = t.conn.Write(ctx, websocket.MessageBinary, frame[:])
		}
	}
}

func (t *trunk) write(ctx context.Context, n note) error {
	data, _ := json.Marshal(n) // text and bytes always encode
	return t.conn.Write(ctx, websocket.MessageText, data)
}

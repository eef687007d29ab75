package peer

import (
	"context"
	"time"

	"github.com/coder/websocket"
)

const (
	pingInterval = time.Second
	pingTimeout  = 3 * time.Second
)

// Watch breaks a socket between nodes once the other has gone silent. It
// returns then, or when ctx ends. The socket must be read meanwhile.
func Watch(ctx context.Context, conn *websocket.Conn) {
	for Sleep(ctx, pingInterval) {
		patience, cancel := context.WithTimeout(context.WithoutCancel(ctx), pingTimeout)
		err := conn.Ping(patience)
		cancel()
		if err != nil {
			_ = conn.CloseNow()
			return
		}
	}
}

// Sleep reports false if ctx ends first.
func Sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

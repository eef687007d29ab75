//go:build !linux

package media

import "net"

// sweepers need epoll. Without it every socket is awaited.
type sweepers struct{}

func (*sweepers) adopt(*net.UDPConn) socket { return nil }

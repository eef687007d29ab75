package media

import (
	"encoding/binary"
	"errors"
	"net"
	"net/netip"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

// rawSocket is a non-blocking UDP socket that the runtime's poller does not
// know. It makes its own system calls, because the wrappers in package unix
// allocate an address for each datagram.
type rawSocket struct {
	fd    int
	local net.Addr
	ipv6  bool // and perhaps IPv4 too, by mapped addresses

	mu     sync.Mutex // held through each call, lest fd be closed and reused
	closed bool
	zone   zone
}

// sockaddr has room for a struct sockaddr_in or sockaddr_in6.
type sockaddr [unix.SizeofSockaddrInet6]byte

// Where their fields are. Both start with the family.
const portAt, ipv4At, ipv6At, scopeAt = 2, 4, 8, 24

// duplicate returns another handle on conn's socket, which outlives conn.
func duplicate(conn *net.UDPConn) (*rawSocket, error) {
	raw, err := conn.SyscallConn()
	if err != nil {
		return nil, err
	}
	s := &rawSocket{local: conn.LocalAddr()}
	var failure error
	err = raw.Control(func(fd uintptr) {
		var family int
		if family, failure = unix.GetsockoptInt(int(fd), unix.SOL_SOCKET, unix.SO_DOMAIN); failure == nil {
			s.ipv6 = family == unix.AF_INET6
			s.fd, failure = unix.FcntlInt(fd, unix.F_DUPFD_CLOEXEC, 0)
		}
	})
	return s, errors.Join(err, failure)
}

func (s *rawSocket) LocalAddr() net.Addr { return s.local }

func (s *rawSocket) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return net.ErrClosed
	}
	s.closed = true
	return unix.Close(s.fd)
}

// read fails if nothing is waiting.
func (s *rawSocket) read(buffer []byte) (int, netip.AddrPort, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return 0, netip.AddrPort{}, net.ErrClosed
	}
	var from sockaddr
	size := uint32(len(from))
	n, _, errno := unix.RawSyscall6(unix.SYS_RECVFROM, uintptr(s.fd), uintptr(unsafe.Pointer(unsafe.SliceData(buffer))), uintptr(len(buffer)),
		unix.MSG_DONTWAIT, uintptr(unsafe.Pointer(&from)), uintptr(unsafe.Pointer(&size)))
	if errno != 0 {
		return 0, netip.AddrPort{}, errno
	}
	return int(n), s.decode(&from), nil
}

// WriteToUDPAddrPort fails rather than wait for room in the socket's buffer.
func (s *rawSocket) WriteToUDPAddrPort(datagram []byte, to netip.AddrPort) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return 0, net.ErrClosed
	}
	if !s.ipv6 && !to.Addr().Is4() {
		return 0, unix.EAFNOSUPPORT
	}
	address := s.encode(to)
	n, _, errno := unix.RawSyscall6(unix.SYS_SENDTO, uintptr(s.fd), uintptr(unsafe.Pointer(unsafe.SliceData(datagram))), uintptr(len(datagram)),
		unix.MSG_DONTWAIT, uintptr(unsafe.Pointer(&address)), uintptr(len(address)))
	if errno != 0 {
		return 0, errno
	}
	return int(n), nil
}

func (s *rawSocket) decode(a *sockaddr) netip.AddrPort {
	ip := netip.AddrFrom4([4]byte(a[ipv4At:]))
	if s.ipv6 {
		ip = netip.AddrFrom16([16]byte(a[ipv6At:])).WithZone(s.zone.nameOf(binary.NativeEndian.Uint32(a[scopeAt:])))
	}
	return netip.AddrPortFrom(ip, binary.BigEndian.Uint16(a[portAt:]))
}

func (s *rawSocket) encode(to netip.AddrPort) (a sockaddr) {
	binary.BigEndian.PutUint16(a[portAt:], to.Port())
	if s.ipv6 {
		binary.NativeEndian.PutUint16(a[:], unix.AF_INET6)
		*(*[16]byte)(a[ipv6At:]) = to.Addr().As16()
		binary.NativeEndian.PutUint32(a[scopeAt:], s.zone.indexOf(to.Addr().Zone()))
	} else {
		binary.NativeEndian.PutUint16(a[:], unix.AF_INET)
		*(*[4]byte)(a[ipv4At:]) = to.Addr().As4()
	}
	return a
}

// zone remembers the interface of the last link-local address, which the system
// knows by index and package net by name.
type zone struct {
	index uint32
	name  string
}

func (z *zone) nameOf(index uint32) string {
	if index == 0 {
		return ""
	}
	if index != z.index {
		*z = zone{index: index}
		if found, err := net.InterfaceByIndex(int(index)); err == nil {
			z.name = found.Name
		}
	}
	return z.name
}

func (z *zone) indexOf(name string) uint32 {
	if name == "" {
		return 0
	}
	if name != z.name {
		*z = zone{name: name}
		if found, err := net.InterfaceByName(name); err == nil {
			z.index = uint32(found.Index)
		}
	}
	return z.index
}

// readyNow returns the events that an epoll instance has, without waiting.
func readyNow(epoll int, events []unix.EpollEvent) []unix.EpollEvent {
	n, _, errno := unix.RawSyscall6(unix.SYS_EPOLL_PWAIT, uintptr(epoll), uintptr(unsafe.Pointer(&events[0])), uintptr(len(events)), 0, 0, 0)
	if errno != 0 {
		return nil
	}
	return events[:n]
}

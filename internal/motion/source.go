package motion

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"net"
	"os"
	"time"

	"go.bug.st/serial"
)

const (
	dialTimeout = 5 * time.Second
	tailPoll    = 100 * time.Millisecond
	nmeaBaud    = 4800
)

// Source is where lines of text come from. The zero Source is none.
type Source struct {
	Address string // host:port, for TCP
	Path    string // a serial port, a named pipe or a file that grows
	Baud    int    // of a serial port
}

func (s Source) String() string { return cmp.Or(s.Address, s.Path) }

func (s Source) open(ctx context.Context) (io.ReadWriteCloser, error) {
	if s.Address != "" {
		return (&net.Dialer{Timeout: dialTimeout}).DialContext(ctx, "tcp", s.Address)
	}
	info, err := os.Stat(s.Path)
	switch {
	case err == nil && info.Mode().IsRegular():
		return openTail(s.Path)
	case err == nil && info.Mode()&fs.ModeNamedPipe != 0:
		// As a writer too, so that neither opening nor reading depends on another.
		return os.OpenFile(s.Path, os.O_RDWR, 0)
	}
	// Windows has no file for COM3, so a failed Stat does not settle it.
	port, portErr := serial.Open(s.Path, &serial.Mode{BaudRate: cmp.Or(s.Baud, nmeaBaud)})
	if portErr != nil {
		return nil, cmp.Or(err, portErr)
	}
	return port, nil
}

// tail reads what is appended to a file. What it held before is a past
// journey, which must neither raise a report nor pass for the present position.
type tail struct{ *os.File }

func openTail(path string) (io.ReadWriteCloser, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	if _, err := file.Seek(0, io.SeekEnd); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return tail{file}, nil
}

func (t tail) Read(p []byte) (int, error) {
	for {
		if n, err := t.File.Read(p); !errors.Is(err, io.EOF) {
			return n, err
		}
		if t.rotated() {
			return 0, errors.New("the file was replaced or cut short")
		}
		time.Sleep(tailPoll)
	}
}

func (t tail) rotated() bool {
	open, openErr := t.Stat()
	named, namedErr := os.Stat(t.Name())
	offset, _ := t.Seek(0, io.SeekCurrent)
	return openErr != nil || namedErr != nil || !os.SameFile(open, named) || open.Size() < offset
}

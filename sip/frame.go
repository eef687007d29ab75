package sip

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// maxMessage bounds a message on a connection, as the datagram does on UDP.
const maxMessage = maxDatagram

// errFraming means that there is no telling where the next message begins.
var errFraming = errors.New("it sent something that is not a SIP message")

// readFrame returns the next message of a stream (RFC 3261, 18.3). Framing is
// kept apart from parsing so that one bad header does not cost the connection.
func readFrame(r *bufio.Reader) ([]byte, error) {
	var data []byte
	var bodySize uint64
	for start := 0; ; {
		part, err := r.ReadSlice('\n')
		if data = append(data, part...); len(data) > maxMessage {
			return nil, fmt.Errorf("%w: the headers pass %d bytes", errFraming, maxMessage)
		}
		if errors.Is(err, bufio.ErrBufferFull) {
			continue
		}
		if err != nil {
			return nil, err
		}
		line := bytes.TrimRight(data[start:], "\r\n")
		if start == 0 && !bytes.Contains(line, []byte("SIP/")) {
			return nil, errFraming
		}
		if len(line) == 0 {
			return readBody(r, data, bodySize)
		}
		if value, ok := contentLength(line); ok {
			if bodySize, err = strconv.ParseUint(value, 10, 32); err != nil {
				return nil, fmt.Errorf("%w: Content-Length is not a size", errFraming)
			}
		}
		start = len(data)
	}
}

func contentLength(line []byte) (string, bool) {
	name, value, _ := strings.Cut(string(line), ":")
	name = strings.TrimRight(name, " \t")
	return strings.TrimSpace(value), strings.EqualFold(name, "Content-Length") || strings.EqualFold(name, "l")
}

func readBody(r io.Reader, head []byte, size uint64) ([]byte, error) {
	if uint64(len(head))+size > maxMessage {
		return nil, fmt.Errorf("%w: it passes %d bytes", errFraming, maxMessage)
	}
	data := append(head, make([]byte, size)...)
	_, err := io.ReadFull(r, data[len(head):])
	return data, err
}

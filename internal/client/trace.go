package client

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"time"
)

const (
	maxEventBytes = 1 << 20
	maxSilence    = 45 * time.Second // three of the adapter's keep-alives
)

// Trace switches the SIP trace on, calls started, and then passes on each
// message until ctx ends, which is no error.
func (c Client) Trace(ctx context.Context, started func(), each func(json.RawMessage) error) error {
	stream, giveUp := context.WithCancel(ctx)
	defer giveUp()
	silence := time.AfterFunc(timeout, giveUp)
	defer silence.Stop()
	response, err := c.open(stream, http.MethodGet, "trace", nil)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.Header.Get("Content-Type") != "text/event-stream" {
		_, err := readAnswer(response)
		return cmp.Or(err, errors.New("the answer is not a trace"))
	}
	started()

	lines := bufio.NewScanner(response.Body)
	lines.Buffer(nil, maxEventBytes)
	for lines.Scan() && lines.Err() == nil { // a broken stream may end in half a line
		silence.Reset(maxSilence)
		if data, ok := bytes.CutPrefix(lines.Bytes(), []byte("data: ")); ok {
			if err := each(data); err != nil {
				return err
			}
		}
	}
	if ctx.Err() != nil {
		return nil
	}
	return errors.New("the trace has ended: the adapter stopped, or this reader fell too far behind")
}

package motion

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	maxLine       = 64 << 10 // gpsd's list of satellites runs to about 10 kB
	reopenAfter   = time.Second
	silenceLimit  = 30 * time.Second
	complainEvery = time.Minute
)

// feed reads a source line by line, and opens it again whenever it fails.
type feed struct {
	name     string
	open     func(context.Context) (io.ReadWriteCloser, error)
	greeting string
	take     func(line string) error
	health   func(problem error) // nil once it works again
	log      *slog.Logger

	down       bool
	bad        int
	complained time.Time
}

// start returns a function that stops the feed and waits for it.
func (f *feed) start() (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan struct{})
	go func() {
		defer close(done)
		f.run(ctx)
	}()
	return func() { cancel(); <-done }
}

func (f *feed) run(ctx context.Context) {
	for {
		err := f.follow(ctx)
		if ctx.Err() != nil {
			return
		}
		if !f.down {
			f.down = true
			f.health(fmt.Errorf("%s: %w", f.name, err))
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(reopenAfter):
		}
	}
}

func (f *feed) follow(ctx context.Context) error {
	stream, err := f.open(ctx)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	context.AfterFunc(ctx, func() { _ = stream.Close() })
	watchdog := time.AfterFunc(silenceLimit, func() { cancel(fmt.Errorf("nothing readable came for %v", silenceLimit)) })
	defer watchdog.Stop()

	if f.greeting != "" {
		if _, err := io.WriteString(stream, f.greeting); err != nil {
			return err
		}
	}
	err = eachLine(stream, func(line string) {
		if err := f.take(line); err != nil {
			f.complain(line, err)
			return
		}
		watchdog.Reset(silenceLimit)
		if f.down {
			f.down = false
			f.health(nil)
		}
	})
	return cmp.Or(context.Cause(ctx), err, errors.New("the other end closed the connection"))
}

func (f *feed) complain(line string, cause error) {
	if f.bad++; time.Since(f.complained) >= complainEvery {
		f.complained = time.Now()
		f.log.Warn("skipped a bad line", "source", f.name, "line", fmt.Sprintf("%.100s", line), "cause", cause, "so_far", f.bad)
	}
}

// eachLine visits the lines that are not blank, whatever ends them.
func eachLine(stream io.Reader, visit func(line string)) error {
	lines := bufio.NewScanner(transform.NewReader(stream, unicode.BOMOverride(transform.Nop)))
	lines.Buffer(nil, 2*maxLine)
	lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		if end := bytes.IndexAny(data, "\r\n"); end >= 0 {
			return end + 1, data[:end], nil
		}
		if len(data) >= maxLine || atEOF && len(data) > 0 {
			return len(data), data, nil
		}
		return 0, nil, nil
	})
	for lines.Scan() {
		if line := strings.TrimSpace(lines.Text()); line != "" {
			visit(line)
		}
	}
	return lines.Err()
}

package virtual

import (
	"errors"
	"io"
	"net"
	"net/netip"
	"os"
	"syscall"
	"testing"
	"testing/synctest"
	"time"
)

func connect(t *testing.T) (client *Host, near, far net.Conn, listener net.Listener) {
	t.Helper()
	network := NewNetwork(1)
	client = network.NewHost()
	listener, err := network.NewHost().ListenStream(netip.MustParseAddrPort("127.0.0.1:0"))
	if err == nil {
		near, err = client.DialContext(t.Context(), "tcp", listener.Addr().String())
	}
	if err == nil {
		far, err = listener.Accept()
	}
	if err != nil {
		t.Fatal(err)
	}
	return client, near, far, listener
}

func TestAStreamDeliversAllThatWasWrittenBeforeItsEnd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		client, near, far, listener := connect(t)
		go func() {
			defer near.Close()
			for range 3 {
				_, _ = near.Write(make([]byte, streamWindow))
			}
		}()
		if got, err := io.ReadAll(far); err != nil || len(got) != 3*streamWindow {
			t.Errorf("read %d bytes, and then %v", len(got), err)
		}
		_ = listener.Close()
		if _, err := client.DialContext(t.Context(), "tcp", listener.Addr().String()); !errors.Is(err, syscall.ECONNREFUSED) {
			t.Errorf("dialling a closed port: %v", err)
		}
	})
}

func TestACutStreamIsSilentUntilItsDeadlines(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		client, near, far, _ := connect(t)
		client.Cut()
		_, _ = near.Write([]byte("lost"))
		_ = near.Close()

		began := time.Now()
		time.AfterFunc(time.Second, func() { _ = far.SetDeadline(began.Add(time.Minute)) }) // while the read waits
		if n, err := far.Read(make([]byte, 4)); !errors.Is(err, os.ErrDeadlineExceeded) || time.Since(began) != time.Minute {
			t.Errorf("after %v, read %d bytes and %v", time.Since(began), n, err)
		}
		_ = far.SetWriteDeadline(time.Now().Add(time.Second))
		_, first := far.Write(make([]byte, streamWindow))
		if _, second := far.Write([]byte{0}); first != nil || !errors.Is(second, os.ErrDeadlineExceeded) {
			t.Errorf("filling the window gave %v, and passing it %v", first, second)
		}
	})
}

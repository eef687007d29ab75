package motion

import (
	"context"
	"fmt"
	"io"
	"math"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"golang.org/x/sys/unix"

	"github.com/ata/ata/internal/testenv"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func briefly() Rule { return Rule{Above: 40, For: 3 * time.Second, Rest: time.Minute} }

// drive writes a journey at 72 km/h, with rubbish in it, until it is noticed.
func (w *watch) drive(t *testing.T, to io.Writer) {
	t.Helper()
	for second := 0; len(w.moving) == 0 && second < 3000; second++ {
		fmt.Fprintf(to, "%s\r\n$GPRMC,\xff\x00\r\n", rmc(second, 72))
		time.Sleep(10 * time.Millisecond)
	}
	speed := receive(t, w.moving)
	if fix, _ := w.Latest(); math.Abs(speed.KMH-72) > 0.1 || math.Hypot(fix.Latitude-35.675, fix.Longitude-139.75) > 1e-6 {
		t.Errorf("got %+v at %+v", speed, fix)
	}
}

func listen(t *testing.T) *net.TCPListener {
	l := must(net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)}))
	t.Cleanup(func() { l.Close() })
	_ = l.SetDeadline(time.Now().Add(30 * time.Second))
	return l
}

func TestRealGPSD(t *testing.T) {
	t.Parallel()
	receiver, spare := listen(t), listen(t)
	spare.Close()
	w := newWatch(t, Settings{GPS: Source{Address: spare.Addr().String()}, GPSD: true}, briefly())
	if receive(t, w.problems) == nil {
		t.Error("an absent gpsd was not reported")
	}
	gpsd := exec.CommandContext(t.Context(), testenv.Program(t, "gpsd"), "-N", "-b", "-S", fmt.Sprint(spare.Addr().(*net.TCPAddr).Port), "tcp://"+receiver.Addr().String())
	gpsd.Cancel = func() error { return gpsd.Process.Signal(unix.SIGTERM) } // so that it frees its shared memory
	gpsd.WaitDelay = 5 * time.Second
	if err := gpsd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = gpsd.Wait() })
	conn := must(receiver.Accept())
	defer conn.Close()
	w.drive(t, conn)
	if err := receive(t, w.problems); err != nil {
		t.Errorf("after its recovery: %v", err)
	}
}

func TestNMEAServerThatHangsUp(t *testing.T) {
	t.Parallel()
	server := listen(t)
	w := newWatch(t, Settings{GPS: Source{Address: server.Addr().String()}}, briefly())
	must(server.Accept()).Close()
	conn := must(server.Accept())
	defer conn.Close()
	fmt.Fprintln(conn, strings.Repeat("x", 5*maxLine))
	w.drive(t, conn)
}

func TestSerialPort(t *testing.T) {
	t.Parallel()
	terminal := must(os.OpenFile("/dev/ptmx", os.O_RDWR, 0))
	defer terminal.Close()
	if err := unix.IoctlSetPointerInt(int(terminal.Fd()), unix.TIOCSPTLCK, 0); err != nil {
		t.Fatal(err)
	}
	port := fmt.Sprint("/dev/pts/", must(unix.IoctlGetInt(int(terminal.Fd()), unix.TIOCGPTN)))
	newWatch(t, Settings{GPS: Source{Path: port, Baud: 9600}}, briefly()).drive(t, terminal)
}

func TestNamedPipe(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "gps")
	if err := unix.Mkfifo(path, 0o600); err != nil {
		t.Fatal(err)
	}
	pipe := must(os.OpenFile(path, os.O_RDWR, 0))
	defer pipe.Close()
	newWatch(t, Settings{GPS: Source{Path: path}}, briefly()).drive(t, pipe)
}

func TestFileIsReadFromItsEnd(t *testing.T) {
	t.Parallel()
	file := must(os.Create(filepath.Join(t.TempDir(), "track.nmea")))
	defer file.Close()
	for second := range 10 {
		fmt.Fprintln(file, rmc(second, 200))
	}
	newWatch(t, Settings{GPS: Source{Path: file.Name()}}, briefly()).drive(t, file)
}

func TestSilenceIsReported(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		problems := make(chan error, 10)
		f := feed{name: "GPS", health: func(err error) { problems <- err }, open: func(context.Context) (io.ReadWriteCloser, error) {
			near, _ := net.Pipe()
			return near, nil
		}}
		defer f.start()()
		time.Sleep(5 * silenceLimit)
		if err := receive(t, problems); err.Error() != "GPS: nothing readable came for 30s" || len(problems) > 0 {
			t.Errorf("got %v, and %d more", err, len(problems))
		}
	})
}

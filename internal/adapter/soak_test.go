package adapter_test

import (
	"bytes"
	"context"
	"flag"
	"os"
	"runtime"
	"testing"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/internal/records"
	"github.com/ata/ata/internal/testutil/rig"
)

var soakCalls = flag.Int("soak", 200, "how many calls TestSoak makes")

const (
	// Once this many calls have filled the history, memory must stop growing.
	historyFull = 2 * records.Limit
	// A SIP transaction is remembered for 32 s, in case its request comes again.
	transactionLife = 35 * time.Second
	heapTolerance   = 1 << 20
)

// alone has the rig run before the parallel tests, and without a log.
type alone struct{ testing.TB }

// footprint is what the process holds, the stand-in centre and phones included.
type footprint struct {
	goroutines, files, heap int
	transactions            int // goroutines too, each with at most transactionLife to go
}

func takeFootprint() footprint {
	runtime.GC()
	runtime.GC() // the second empties the pools
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	files, _ := os.ReadDir("/proc/self/fd")
	stacks := make([]byte, 4<<20)
	stacks = stacks[:runtime.Stack(stacks, true)]
	transactions := bytes.Count(stacks, []byte("(*clientTx).watch("))
	return footprint{bytes.Count(stacks, []byte("\n\ngoroutine ")) + 1 - transactions, len(files), int(memory.HeapAlloc), transactions}
}

func TestSoak(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("sockets are counted in /proc")
	}
	r := rig.StartReal(alone{t}, rig.Lobby+`
    ports:
      - {name: red, role: dedicated}
      - {name: desk, type: sip, callbacks: false, password: `+rig.Password+`}
    emergency: {report: {to: 119, message: message.wav}}
`)
	s := soak{r, r.Attach("red", false), r.Register("desk"), make(chan struct{}, 1), 0}
	defer r.Adapter.Exchange().Subscribe(func(e exchange.Event) {
		if e.Kind == exchange.CallEnded {
			s.ended <- struct{}{}
		}
	})()
	r.Rehearse("")
	s.red.PickUp()
	s.run(4)
	began, left := takeFootprint(), *soakCalls-4
	t.Logf("at the start: %+v", began)

	warm := began
	long := left > historyFull
	if long {
		// The runtime keeps a goroutine's record for ever, and a map its size, so
		// a faster spell would pass for a leak. The rest goes no faster than this.
		from := time.Now()
		s.run(historyFull)
		s.pace = time.Since(from) / historyFull
		time.Sleep(transactionLife)
		warm, left = takeFootprint(), left-historyFull
		t.Logf("with the history full: %+v", warm)
	}
	from := time.Now()
	s.run(left)
	t.Logf("%d calls took %v", left, time.Since(from))
	if long {
		time.Sleep(transactionLife)
	}

	var ended footprint
	defer func() { t.Logf("after %d calls: %+v", *soakCalls, ended) }()
	r.Until("goroutines and sockets are where they began", func() bool {
		ended = takeFootprint()
		return ended.goroutines <= began.goroutines && ended.files <= began.files && (!long || ended.transactions == 0)
	})
	if long && ended.heap > warm.heap+heapTolerance {
		t.Errorf("the heap grew by %d bytes", ended.heap-warm.heap)
	}
}

type soak struct {
	*rig.Rig
	red   *rig.Phone
	desk  *rig.Softphone
	ended chan struct{}
	pace  time.Duration // the least for a call
}

// run makes callbacks, reports and a SIP phone's ordinary calls, in turn.
func (s soak) run(calls int) {
	for range calls / 4 {
		next := time.Now().Add(4 * s.pace)
		ctx, cancel := context.WithTimeout(context.Background(), rig.Patience)
		s.finish(ctx, s.CallFrom("119"))
		s.desk.Dial("0312345678")
		s.finish(ctx, s.answer(ctx))
		s.Must(s.Adapter.Reporter().Press("lobby")) // not by HTTP, whose sockets linger
		s.finish(ctx, s.answer(ctx))
		s.Must(s.Adapter.Reporter().Cancel("lobby")) // its message was cut short, and a redial would upset the count
		s.desk.Dial("0312345678")
		s.finish(ctx, s.answer(ctx))
		cancel()
		s.Events.Clear()
		s.Warnings.Clear()
		s.red.Seen.Clear()
		s.red.Heard().Reset()
		s.desk.Trace.Clear()
		time.Sleep(time.Until(next))
	}
}

func (s soak) answer(ctx context.Context) *psap.Call {
	call, err := s.Centre.Next(ctx)
	s.Must(err)
	call.Answer()
	return call
}

// finish hangs up an answered call, and waits until the line is clear.
func (s soak) finish(ctx context.Context, call *psap.Call) {
	_, err := call.WaitAnswered(ctx)
	s.Must(err)
	call.HangUp()
	s.Must(call.WaitEnded(ctx))
	select {
	case <-s.ended:
	case <-ctx.Done():
		s.T.Fatal("the adapter has kept a call")
	}
}

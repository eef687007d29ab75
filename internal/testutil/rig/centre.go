package rig

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/sip"
)

// NewCentre starts another server, such as a line's backup. It takes the adapter's
// calls to any number, and registers any user who knows [Password].
func (r *Rig) NewCentre() *psap.Centre {
	r.T.Helper()
	centre, err := psap.ListenAsRegistrar(psap.Options{Addr: anyPort, Network: r.tap.on(r.newVirtualHost()), Logger: slog.New(slog.DiscardHandler)}, Password)
	r.Must(err)
	r.T.Cleanup(func() { r.CloseWithin(centre.Close) })
	r.centres = append(r.centres, centre)
	if r.sipAddr.IsValid() {
		r.Must(centre.Connect(r.sipAddr))
	}
	return centre
}

// CallFrom has the centre call [LineNumber] in some number's name.
func (r *Rig) CallFrom(number string) *psap.Call {
	return r.Centre.Dial(LineNumber, sip.Identity{Number: number}, false)
}

// Next returns the next call to the centre, which must be for the given number.
func (r *Rig) Next(number string) *psap.Call {
	r.T.Helper()
	call, err := r.Centre.Next(r.Soon())
	if err != nil {
		r.T.Fatalf("waiting for a call to %s: %v", number, err)
	}
	if call.Callee() != number {
		r.T.Fatalf("the adapter called %s, want %s", call.Callee(), number)
	}
	return call
}

// AnswerNext is [Rig.Next], and answers the call.
func (r *Rig) AnswerNext(number string) *psap.Call {
	r.T.Helper()
	call := r.Next(number)
	call.Answer()
	return call
}

// NoCallFor lets time pass, in which the centre must get no call.
func (r *Rig) NoCallFor(d time.Duration) {
	r.T.Helper()
	ctx, cancel := context.WithTimeout(r.T.Context(), d)
	defer cancel()
	if call, err := r.Centre.Next(ctx); err == nil {
		r.T.Fatalf("the adapter called %s", call.Callee())
	}
}

// AwaitAnswer waits until a call is answered, and returns when that was.
func (r *Rig) AwaitAnswer(call *psap.Call) time.Time {
	r.T.Helper()
	at, err := call.WaitAnswered(r.Soon())
	r.Must(err)
	return at
}

// StillRings lets time pass, after which a call must be neither answered nor ended.
func (r *Rig) StillRings(call *psap.Call, d time.Duration) {
	r.T.Helper()
	ctx, cancel := context.WithTimeout(r.T.Context(), d)
	defer cancel()
	if _, err := call.WaitAnswered(ctx); !errors.Is(err, context.DeadlineExceeded) {
		r.T.Fatalf("the call has stopped ringing (error: %v)", err)
	}
}

// StaysUp lets time pass, in which a call must not end.
func (r *Rig) StaysUp(call *psap.Call, d time.Duration) {
	r.T.Helper()
	ctx, cancel := context.WithTimeout(r.T.Context(), d)
	defer cancel()
	if err := call.WaitEnded(ctx); !errors.Is(err, context.DeadlineExceeded) {
		r.T.Fatalf("the call has ended (error: %v)", err)
	}
}

// NextWithin is [Rig.Next] for a call that must come in some time.
func (r *Rig) NextWithin(limit time.Duration, number string) *psap.Call {
	r.T.Helper()
	began := time.Now()
	call := r.Next(number)
	if took := time.Since(began); took > limit {
		r.T.Fatalf("the call to %s came after %v, want %v at most", number, took, limit)
	}
	return call
}

// AwaitEnd waits until a call has been cleared normally.
func (r *Rig) AwaitEnd(call *psap.Call) {
	r.T.Helper()
	r.Must(call.WaitEnded(r.Soon()))
}

// Refused waits until a call has ended with a SIP status.
func (r *Rig) Refused(call *psap.Call, code int) {
	r.T.Helper()
	r.wantStatus(call.WaitEnded(r.Soon()), code)
}

func (r *Rig) wantStatus(err error, code int) {
	r.T.Helper()
	if status, ok := errors.AsType[*sip.StatusError](err); !ok || status.Code != code {
		r.T.Fatalf("the call ended with %v, want %d", err, code)
	}
}

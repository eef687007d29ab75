package cluster

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync/atomic"
	"time"

	"go.etcd.io/etcd/api/v3/v3rpc/rpctypes"
	clientv3 "go.etcd.io/etcd/client/v3"
	"go.uber.org/zap"
	"google.golang.org/grpc"
	"google.golang.org/grpc/status"
)

// connect leaves the session with a client and a live lease, or with neither.
func (s *session) connect(ctx context.Context, endpoint string) (err error) {
	var failure lastFailure
	s.etcd, err = clientv3.New(clientv3.Config{
		Endpoints: []string{endpoint}, DialTimeout: joinTime, Logger: zap.NewNop(),
		TLS: s.options.TLS, Username: s.options.Username, Password: s.options.Password,
		DialOptions: []grpc.DialOption{grpc.WithChainUnaryInterceptor(failure.unary), grpc.WithChainStreamInterceptor(failure.stream)},
	})
	if err == nil {
		if err = s.obtainLease(ctx); err != nil {
			_ = s.etcd.Close()
		}
	}
	if cause := failure.Load(); cause != nil && errors.Is(err, context.DeadlineExceeded) {
		return errors.New(*cause)
	}
	return err
}

// lastFailure keeps gRPC's account of a failed request, such as a certificate
// that is not trusted. etcd's client reduces every one to a missed deadline.
type lastFailure struct{ atomic.Pointer[string] }

func (f *lastFailure) note(err error) error {
	if err != nil {
		f.Store(new(status.Convert(err).Message()))
	}
	return err
}

func (f *lastFailure) unary(ctx context.Context, method string, request, reply any, conn *grpc.ClientConn, invoke grpc.UnaryInvoker, options ...grpc.CallOption) error {
	return f.note(invoke(ctx, method, request, reply, conn, options...))
}

func (f *lastFailure) stream(ctx context.Context, kind *grpc.StreamDesc, conn *grpc.ClientConn, method string, open grpc.Streamer, options ...grpc.CallOption) (grpc.ClientStream, error) {
	stream, err := open(ctx, kind, conn, method, options...)
	return stream, f.note(err)
}

// obtainLease keeps the node's last lease if that is still alive.
func (s *session) obtainLease(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, joinTime)
	defer cancel()
	if s.lease() != clientv3.NoLease {
		if _, err := s.etcd.KeepAliveOnce(ctx, s.lease()); !errors.Is(err, rpctypes.ErrLeaseNotFound) {
			return err
		}
	}
	granted, err := s.etcd.Grant(ctx, int64(math.Ceil(s.options.Lease.Seconds())))
	if err != nil {
		return err
	}
	s.memory.Lease, s.leased = granted.ID, time.Now()
	s.remember()
	return nil
}

// renew gives up on a server before the lease can have run out, and early
// enough to try another if there is one.
func (s *session) renew(ctx context.Context) error {
	pause := s.options.Lease / 4
	patience := s.options.Lease - pause
	if len(s.options.Endpoints) > 1 {
		patience /= 2
	}
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
		attempt, cancel := context.WithTimeout(ctx, patience)
		_, err := s.etcd.KeepAliveOnce(attempt, s.lease())
		cancel()
		if err != nil {
			return fmt.Errorf("renewing the lease: %w", err)
		}
	}
}

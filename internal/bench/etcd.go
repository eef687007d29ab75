package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os/exec"
	"path/filepath"
	"time"
)

// etcd is one real server on loopback, which syncs to the disk.
type etcd struct {
	process
	url string
}

// writes counts what etcd has done: entries in its log, and keys put or deleted by them.
type writes struct{ entries, keys float64 }

func (b *bench) startEtcd(ctx context.Context) (*etcd, error) {
	url, early := freeURL()
	peerURL, late := freeURL()
	if err := errors.Join(early, late); err != nil {
		return nil, err
	}
	e := &etcd{process{exec.Command("etcd", "--data-dir="+filepath.Join(b.dir, "etcd"),
		"--listen-client-urls="+url, "--advertise-client-urls="+url, "--listen-peer-urls="+peerURL)}, url}
	if err := e.cmd.Start(); err != nil {
		return nil, err
	}
	for started := time.Now(); ; {
		_, err := e.writes(ctx)
		if err == nil {
			return e, nil
		}
		if time.Since(started) > patience || pause(ctx, 50*time.Millisecond) != nil {
			e.stop()
			return nil, fmt.Errorf("etcd did not start: %w", err)
		}
	}
}

func freeURL() (string, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return "http://" + listener.Addr().String(), listener.Close()
}

func (e *etcd) writes(ctx context.Context) (writes, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, e.url+"/metrics", nil)
	if err != nil {
		return writes{}, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return writes{}, err
	}
	defer response.Body.Close()
	metrics, err := io.ReadAll(response.Body)
	count := func(name string) float64 {
		number, missing := numberAfter(string(metrics), name+" ")
		err = errors.Join(err, missing)
		return number
	}
	w := writes{count("etcd_server_proposals_committed_total"), count("etcd_mvcc_put_total") + count("etcd_mvcc_delete_total")}
	return w, err
}

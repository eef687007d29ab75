package adapter

import (
	"context"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/ata/ata/internal/api"
	"github.com/ata/ata/internal/cluster"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/paging"
	"github.com/ata/ata/internal/quake/announce"
	"github.com/ata/ata/internal/remote"
	"github.com/ata/ata/internal/report"
)

const (
	leaveTime  = 15 * time.Second
	lookUpTime = time.Second
	// yieldBucket tells a line's owner that a second owner has let go. The value only has to change.
	yieldBucket = "yields"
)

// share is the adapter's part of a cluster's lines. Adapter.reloading guards it.
type share struct {
	file     *config.Config // with every line
	lines    map[string]bool
	closed   bool
	relaying bool
}

// Cluster returns the adapter's node, or nil without a cluster.
func (a *Adapter) Cluster() *cluster.Node { return a.cluster }

// prepareCluster makes the node, which has no lines until it is started.
func (a *Adapter) prepareCluster(c *config.Cluster) {
	if c == nil {
		return
	}
	a.cluster = cluster.New(cluster.Options{
		Name: c.Node, Locate: a.locateNode, Endpoints: c.Etcd, Prefix: c.Prefix, Lease: c.Lease,
		TLS: c.TLS.Client(), Username: c.Username, Password: string(c.Password),
		Store: a.store, Host: lineHost{a}, Log: a.log,
		Buckets: map[string]cluster.Bucket{
			exchange.WindowBucket:     {Merge: exchange.LaterWindow, Changed: a.exchange.Refresh},
			exchange.PreferenceBucket: {Changed: a.exchange.Refresh},
			exchange.BindingBucket:    {},
			exchange.CallBucket:       {},
			report.Bucket:             {Merge: report.Merge},
			remote.Bucket:             {},
			announce.Bucket:           {Merge: announce.LaterHold, Changed: func(string) { a.quake.Refresh() }},
			paging.SetBucket:          {},
			yieldBucket:               {Changed: a.exchange.Reregister},
			api.SignOutBucket:         {},
		},
	})
	a.metrics.WatchCluster(a.cluster.Status, a.cluster.Writes)
}

// locateNode gives a socket's own address if it is bound to one.
func (a *Adapter) locateNode() (cluster.Member, error) {
	c, sockets := a.started.Cluster, []netip.AddrPort{a.HTTPAddr(), a.SIPAddr()}
	for i, socket := range sockets {
		addr := c.Advertise
		if !addr.IsValid() {
			addr = socket.Addr()
		}
		if addr.IsUnspecified() {
			var err error
			if addr, err = addrTowards(c.Etcd); err != nil {
				return cluster.Member{}, fmt.Errorf("finding the local address towards etcd: %w", err)
			}
		}
		sockets[i] = netip.AddrPortFrom(addr.Unmap(), socket.Port())
	}
	scheme := "http://"
	if a.started.HTTP.TLS != nil {
		scheme = "https://"
	}
	return cluster.Member{Name: c.Node, HTTP: scheme + sockets[0].String(), SIP: sockets[1]}, nil
}

// addrTowards asks the routing table. No packet is sent.
func addrTowards(servers []string) (addr netip.Addr, err error) {
	for _, server := range servers {
		var conn net.Conn
		if conn, err = net.DialTimeout("udp", server[strings.LastIndex(server, "/")+1:], lookUpTime); err == nil {
			return conn.LocalAddr().(*net.UDPAddr).AddrPort().Addr(), conn.Close()
		}
	}
	return addr, err
}

// units groups the lines that share a pool, or of which one is another's backup.
func units(lines []config.Line) (all [][]string) {
	linked, firstOfPool := map[string][]string{}, map[string]string{}
	for _, line := range lines {
		if line.Pool != "" && firstOfPool[line.Pool] == "" {
			firstOfPool[line.Pool] = line.Name
		}
		for _, other := range []string{firstOfPool[line.Pool], backupLine(line.Emergency.Report)} {
			if other != "" {
				linked[line.Name], linked[other] = append(linked[line.Name], other), append(linked[other], line.Name)
			}
		}
	}
	placed := map[string]bool{}
	for _, line := range lines {
		var unit []string
		for next := []string{line.Name}; len(next) > 0; next = next[1:] {
			if name := next[0]; !placed[name] {
				placed[name], unit, next = true, append(unit, name), append(next, linked[name]...)
			}
		}
		if unit != nil {
			all = append(all, unit)
		}
	}
	return all
}

// ownLines returns the file with only the lines that are served here.
func (a *Adapter) ownLines(file *config.Config) *config.Config {
	if a.cluster == nil {
		return file
	}
	if a.share.file != file || !a.share.relaying {
		err := a.relaySIP(file)
		if a.share.relaying = err == nil; err != nil {
			a.log.Error("cannot relay SIP to other nodes", "error", err)
		}
	}
	if a.share.file != file {
		a.share.file = file
		a.cluster.SetUnits(units(file.Lines))
	}
	own := *file
	own.Lines = slices.DeleteFunc(slices.Clone(file.Lines), func(line config.Line) bool { return !a.share.lines[line.Name] })
	return &own
}

// leaveCluster hands the idle lines to other nodes.
func (a *Adapter) leaveCluster() {
	if a.cluster != nil {
		ctx, cancel := context.WithTimeout(context.Background(), leaveTime)
		defer cancel()
		a.cluster.Leave(ctx)
	}
}

// freezeLines keeps the cluster from changing the lines of an adapter that is closing.
func (a *Adapter) freezeLines() {
	a.reloading.Lock()
	defer a.reloading.Unlock()
	a.share.closed = true
}

// lineHost is the adapter as a [cluster.Host].
type lineHost struct{ *Adapter }

func (h lineHost) Serve(lines []string) {
	h.reloading.Lock()
	defer h.reloading.Unlock()
	if h.share.closed {
		return
	}
	h.share.lines = make(map[string]bool, len(lines))
	for _, name := range lines {
		h.share.lines[name] = true
	}
	if _, err := h.applyLines(h.share.file); err != nil {
		h.Publish(exchange.Event{Kind: exchange.Alarm, Detail: "a line of this node is not in service: " + err.Error()})
	}
}

func (h lineHost) Release(lines []string, servedElsewhere bool) bool {
	h.reloading.Lock()
	defer h.reloading.Unlock()
	giveUp := h.exchange.HandOver
	if servedElsewhere {
		giveUp = h.exchange.Yield
	}
	if h.share.closed || !h.reporter.HandOver(lines, func() bool { return giveUp(lines...) }) {
		return false
	}
	for _, name := range lines {
		delete(h.share.lines, name)
		if servedElsewhere {
			h.store.Put(yieldBucket, name, time.Now().UTC().AppendFormat(nil, time.RFC3339Nano))
		}
	}
	return true
}

func (h lineHost) Publish(e exchange.Event) { h.exchange.Publish(e) }

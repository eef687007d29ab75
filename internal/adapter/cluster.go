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
			exchange.LoanBucket:       {Changed: a.exchange.Refresh},
			filingBucket:              {},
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

// checkRenames refuses, in a cluster, to rename a line to what another is called.
// Nodes reload one by one, and meanwhile that name's claim and records would be those of two lines.
func (a *Adapter) checkRenames(file *config.Config) error {
	if a.share.file == nil {
		return nil
	}
	logins, names := map[string]login{}, map[login]string{}
	for i, line := range a.share.file.Lines {
		login := loginOf(&a.share.file.Lines[i])
		logins[line.Name], names[login] = login, line.Name
	}
	for i, line := range file.Lines {
		login := loginOf(&file.Lines[i])
		if holder, taken := logins[line.Name]; taken && holder != login && names[login] != "" {
			return fmt.Errorf("line %s cannot be renamed %s while another line of the cluster has that name: "+
				"first rename or remove that line, and reload every node", names[login], line.Name)
		}
	}
	return nil
}

// shareFile tells the cluster of a file's lines, and of the former names of the renamed ones.
func (a *Adapter) shareFile(file *config.Config, former map[string]string) {
	if a.cluster == nil {
		return
	}
	if a.share.file != file || !a.share.relaying {
		err := a.relaySIP(file)
		a.share.relaying = err == nil
		if err != nil {
			a.log.Error("cannot relay SIP to other nodes", "error", err)
		}
	}
	if a.share.file != file {
		a.share.file = file
		a.cluster.SetUnits(units(file.Lines), former)
	}
}

// owns reports whether a name is this adapter's to serve.
func (a *Adapter) owns(name string) bool { return a.cluster == nil || a.share.lines[name] }

// yield lets go of a renamed line once another node has claimed its new name.
// Until then, and for as long as it has a call or a report, it is served here.
func (a *Adapter) yield(l *line) bool {
	_, local, known := a.cluster.Owner(l.Name)
	return known && !local && a.release([]string{l.Name}, true)
}

// release takes lines out of the reporter and the exchange for another node, all or none.
func (a *Adapter) release(names []string, servedElsewhere bool) bool {
	giveUp := a.exchange.HandOver
	if servedElsewhere {
		giveUp = a.exchange.Yield
	}
	released := a.reporter.HandOver(names, func() bool { return giveUp(names...) })
	if !released {
		return false
	}
	for _, name := range names {
		delete(a.share.lines, name)
		if servedElsewhere {
			a.store.Put(yieldBucket, name, time.Now().UTC().AppendFormat(nil, time.RFC3339Nano))
		}
	}
	return true
}

// leaveCluster hands the idle lines to other nodes.
func (a *Adapter) leaveCluster() {
	if a.cluster != nil {
		ctx, cancel := context.WithTimeout(context.Background(), leaveTime)
		defer cancel()
		a.cluster.Leave(ctx)
	}
}

// lineHost is the adapter as a [cluster.Host].
type lineHost struct{ *Adapter }

func (h lineHost) Serve(lines []string) {
	h.reloading.Lock()
	defer h.reloading.Unlock()
	if h.life.frozen {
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
	released := !h.life.frozen && h.release(lines, servedElsewhere)
	if released {
		h.life.drop(func(l *line) bool { return slices.Contains(lines, l.Name) })
	}
	return released
}

func (h lineHost) Publish(e exchange.Event) { h.exchange.Publish(e) }

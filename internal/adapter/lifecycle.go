package adapter

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/exchange"
)

// What lingers after a reload is looked at again this often.
const sweepPeriod = time.Second

// lifecycle is the lines in service. Adapter.reloading guards it.
type lifecycle struct {
	roster
	file       *config.Config // with every line of a cluster
	sweepTimer *time.Timer
	frozen     bool
}

// applyLines puts into service the lines of the file that are this adapter's, and
// retires those that it has lost as soon as each can go.
func (a *Adapter) applyLines(file *config.Config) (waiting []string, err error) {
	former := a.lineStore.formerNames(file)
	a.shareFile(file, former)
	a.life.file = file
	renames := a.life.update(file, a.owns, func(name string) past {
		name = cmp.Or(former[name], name)
		return past{name, a.lineStore.filing(name).Aliases}
	})
	waiting, err = a.configureLines(renames)
	if a.sweep() {
		waiting, err = a.configureLines(nil)
	}
	for _, l := range a.life.lines {
		if l.removed {
			waiting = append(waiting, fmt.Sprintf("line %s is removed once the calls, reports and callback windows that use it have ended", l.Name))
		}
	}
	return waiting, err
}

// configureLines gives every part of the adapter the same lines.
func (a *Adapter) configureLines(renames []rename) (waiting []string, err error) {
	file, lines := a.life.file, a.life.lines
	a.renameVoicemail(renames)
	a.lineStore.setNames(lines, renames, a.cluster != nil)
	a.setPortPasswords(file, lines)
	configs := lineConfigs(lines)
	a.applyLocation(file.Site, lines, configs)
	a.configureRemote(lines, configs)
	a.configureVoicemail(lines, configs)
	a.configurePaging(file, configs)
	waiting, err = a.exchange.Apply(configs)
	a.configureReports(lines)
	a.sensors.configure(file, lines)
	a.voicemail.Load()
	a.quake.Configure(quakeSettings(file, lines))
	return waiting, err
}

// sweep lets go of the lines and former names that are no longer needed, and
// reports whether there were any. It comes back while some are left.
func (a *Adapter) sweep() (changed bool) {
	backups := map[string]bool{} // that a removed line may yet turn to
	for _, l := range a.life.lines {
		if l.removed && a.engaged(l) {
			backups[l.backupID] = true
		}
	}
	gone := map[*line]bool{}
	for _, l := range a.life.lines {
		switch {
		case l.removed && !backups[l.id]:
			gone[l] = a.retire(l)
		case !l.removed && !a.owns(l.Name):
			gone[l] = a.yield(l)
		}
		stale := len(l.aliases) > 0 && !a.engaged(l)
		if stale {
			l.aliases = nil
		}
		changed = changed || stale || gone[l]
	}
	a.life.drop(func(l *line) bool { return gone[l] })

	a.stopSweeping()
	if slices.ContainsFunc(a.life.lines, func(l *line) bool { return l.removed || len(l.aliases) > 0 || !a.owns(l.Name) }) {
		a.life.sweepTimer = time.AfterFunc(sweepPeriod, a.sweepAgain)
	}
	return changed
}

func (a *Adapter) sweepAgain() {
	a.reloading.Lock()
	defer a.reloading.Unlock()
	if a.life.frozen {
		return
	}
	if changed := a.sweep(); !changed {
		return
	}
	if _, err := a.configureLines(nil); err != nil {
		a.log.Error("a change of configuration that had waited has failed", "error", err)
	}
}

func (a *Adapter) stopSweeping() {
	if a.life.sweepTimer != nil {
		a.life.sweepTimer.Stop()
	}
}

// engaged reports whether a line has a call, a report or an open window, or is lent.
func (a *Adapter) engaged(l *line) bool {
	inExchange, ok := a.exchange.LineByID(l.id)
	return a.reporter.Unfinished(l.id) || ok && inExchange.Engaged()
}

// retire takes a line out of the reporter and the exchange, both or neither.
func (a *Adapter) retire(l *line) bool {
	retired := a.reporter.Retire(l.id, func() bool { return a.exchange.Retire(l.id) })
	if !retired {
		return false
	}
	// In a cluster, only the line's own node knows that it has gone.
	a.lineStore.Delete(filingBucket, l.id)
	if strings.HasSuffix(l.Name, displacedSuffix) { // no line can ever have these records
		a.lineStore.erase(l.id)
	}
	a.log.Info("a removed line has left service", "line", l.Name)
	return true
}

// freezeLines keeps the cluster and the sweep from changing the lines of an adapter that is closing.
func (a *Adapter) freezeLines() {
	a.reloading.Lock()
	defer a.reloading.Unlock()
	a.life.frozen = true
	a.stopSweeping()
}

func (a *Adapter) raiseAlarm(id, detail string) {
	if l, ok := a.exchange.LineByID(id); ok {
		l.Publish(exchange.Event{Kind: exchange.Alarm, Detail: detail})
	}
}

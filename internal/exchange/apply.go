package exchange

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/ata/ata/policy"
)

// A change that had to wait is tried again this often.
const applyRetry = time.Second

// plan holds the lines as they should be, until they are.
type plan struct {
	mu     sync.Mutex
	wanted []LineConfig
	// unsettled holds the IDs of the wanted lines that are not yet as configured.
	unsettled map[string]bool
	pools     map[poolName]*policy.Pool
	retry     *time.Timer
	closed    bool
}

func (p *plan) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed = true
	if p.retry != nil {
		p.retry.Stop()
	}
}

// Apply adds lines, and gives those that it knows by their IDs new names and
// settings, without ending a call or a callback window. A port that is in use is
// removed only once it is idle, and whatever needs its name follows then. Apply
// says what is waiting in that way. It removes no line: see [Exchange.Retire].
func (x *Exchange) Apply(lines []LineConfig) (waiting []string, err error) {
	x.plan.mu.Lock()
	defer x.plan.mu.Unlock()
	x.plan.wanted, x.plan.unsettled = slices.Clone(lines), map[string]bool{}
	for i := range x.plan.wanted {
		line := &x.plan.wanted[i]
		line.ID = cmp.Or(line.ID, line.Account.Name)
		x.plan.unsettled[line.ID] = true
	}
	x.plan.sharePools()
	x.renameLines(x.plan.wanted)
	return x.converge()
}

// converge is one attempt to reach the plan: first all that goes, then all that comes.
func (x *Exchange) converge() (waiting []string, err error) {
	if x.plan.closed {
		return nil, ErrStopped
	}
	for _, config := range x.plan.wanted {
		if l, ok := x.LineByID(config.ID); ok && x.plan.unsettled[config.ID] {
			l.inspect(func() { l.shedPorts(config.Ports) })
		}
	}
	for _, config := range x.plan.wanted {
		if !x.plan.unsettled[config.ID] {
			continue
		}
		late, failure := x.grow(config)
		if failure != nil {
			err = errors.Join(err, fmt.Errorf("line %s: %w", config.Account.Name, failure))
		}
		for _, port := range late {
			waiting = append(waiting, fmt.Sprintf("port %s is changed once its phone is on hook and idle", port))
		}
		x.plan.unsettled[config.ID] = len(late) > 0
	}
	x.sortLines(x.plan.wanted)

	if x.plan.retry != nil {
		x.plan.retry.Stop()
	}
	if len(waiting) > 0 {
		x.plan.retry = time.AfterFunc(applyRetry, x.retryPlan)
	}
	return waiting, err
}

func (x *Exchange) retryPlan() {
	x.plan.mu.Lock()
	defer x.plan.mu.Unlock()
	switch waiting, err := x.converge(); {
	case errors.Is(err, ErrStopped):
	case err != nil:
		x.options.Log.Error("a change of configuration that had waited has failed", "error", err)
	case len(waiting) == 0:
		x.options.Log.Info("the changes that had to wait are now in force")
	}
}

// grow adds a line, or brings one up to date. It returns the ports that have to wait.
func (x *Exchange) grow(config LineConfig) (late []string, err error) {
	l, exists := x.LineByID(config.ID)
	if !exists {
		l = newLine(x, config.ID, config.Account.Name)
	}
	err = l.ask(func() (err error) {
		late, err = l.configure(config)
		return err
	})
	if !exists && l.configured {
		x.rememberLine(l)
	}
	return late, err
}

func (x *Exchange) rememberLine(l *Line) {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.lines = append(x.lines, l)
	x.byID[l.id], x.byName[l.Name()] = l, l
}

func (x *Exchange) forgetLine(l *Line) {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.lines = slices.DeleteFunc(x.lines, func(other *Line) bool { return other == l })
	delete(x.byID, l.id)
	delete(x.byName, l.Name())
	for name := range l.ports {
		delete(x.ports, name)
	}
}

// sortLines keeps the status in the file's order.
func (x *Exchange) sortLines(wanted []LineConfig) {
	position := make(map[string]int, len(wanted))
	for i, config := range wanted {
		position[config.ID] = i
	}
	x.mu.Lock()
	defer x.mu.Unlock()
	slices.SortStableFunc(x.lines, func(a, b *Line) int { return position[a.id] - position[b.id] })
}

// claimPort gives a port its name, unless another port still has it.
func (x *Exchange) claimPort(name string, p port) bool {
	x.mu.Lock()
	defer x.mu.Unlock()
	if x.ports[name] != nil {
		return false
	}
	x.ports[name] = p
	return true
}

func (x *Exchange) releasePort(name string) {
	x.mu.Lock()
	defer x.mu.Unlock()
	delete(x.ports, name)
}

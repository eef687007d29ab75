package exchange

import (
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/ata/ata/policy"
	"github.com/ata/ata/sip"
)

// A change that had to wait is tried again this often.
const applyRetry = time.Second

// plan holds the lines as they should be, until they are.
type plan struct {
	mu     sync.Mutex
	wanted []LineConfig
	// unsettled names the wanted lines that are not yet as configured.
	unsettled map[string]bool
	pools     map[poolName]*policy.Pool
	retry     *time.Timer
	closed    bool
}

func (p *plan) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed = true; p.retry != nil {
		p.retry.Stop()
	}
}

// Apply makes the exchange's lines the given ones, without ending a call or a
// callback window. A line or port that is in use is removed only once it is
// idle, and whatever needs its name or account follows then. Apply says what
// is waiting in that way.
func (x *Exchange) Apply(lines []LineConfig) (waiting []string, err error) {
	x.plan.mu.Lock()
	defer x.plan.mu.Unlock()
	x.plan.wanted, x.plan.unsettled = slices.Clone(lines), map[string]bool{}
	x.plan.sharePools()
	for _, line := range lines {
		x.plan.unsettled[line.Account.Name] = true
	}
	return x.converge()
}

func (x *Exchange) converge() ([]string, error) {
	if x.plan.closed {
		return nil, ErrStopped
	}
	pass := x.newPass()
	for _, l := range x.allLines() {
		pass.shed(l)
	}
	for _, config := range x.plan.wanted {
		if x.plan.unsettled[config.Account.Name] {
			pass.grow(config)
		}
	}
	for _, account := range pass.freed {
		account.Close()
	}
	x.sortLines(pass.position)

	if x.plan.retry != nil {
		x.plan.retry.Stop()
	}
	if len(pass.waiting) > 0 {
		x.plan.retry = time.AfterFunc(applyRetry, x.retryPlan)
	}
	return pass.waiting, errors.Join(pass.errs...)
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

// pass is one attempt to reach the plan: first all that goes, then all that comes.
type pass struct {
	*Exchange
	position map[string]int // of each wanted line
	// Accounts of removed lines, by login. A renamed line inherits a freed one,
	// and waits for one that is still held.
	freed   map[login]*sip.Account
	held    map[login]string
	waiting []string
	errs    []error
}

type login struct{ server, number, username string }

func loginOf(account sip.AccountConfig) login {
	return login{account.Server, account.Number, account.Username}
}

func (x *Exchange) newPass() *pass {
	p := &pass{Exchange: x, position: map[string]int{}, freed: map[login]*sip.Account{}, held: map[login]string{}}
	for i, config := range x.plan.wanted {
		p.position[config.Account.Name] = i
	}
	return p
}

func (p *pass) wait(format string, args ...any) {
	p.waiting = append(p.waiting, fmt.Sprintf(format, args...))
}

// shed removes a line that is no longer wanted, or the unwanted ports of one that is.
func (p *pass) shed(l *Line) {
	if i, wanted := p.position[l.name]; wanted {
		if p.plan.unsettled[l.name] {
			l.inspect(func() { l.shedPorts(p.plan.wanted[i].Ports) })
		}
		return
	}
	l.inspect(func() {
		if len(l.legs) > 0 || !l.window.Until.IsZero() {
			p.held[loginOf(l.config.Account)] = l.name
			p.wait("line %s is removed once its calls and its callback window have ended", l.name)
			return
		}
		l.stop()
		p.freed[loginOf(l.config.Account)] = l.account
		p.forgetLine(l)
	})
}

// grow adds a line, or brings one up to date.
func (p *pass) grow(config LineConfig) {
	name, login := config.Account.Name, loginOf(config.Account)
	l, exists := p.Line(name)
	if holder := p.held[login]; holder != "" {
		p.wait("line %s takes its account over once line %s has gone", name, holder)
		return
	}
	if !exists {
		l = newLine(p.Exchange, name)
		l.account = p.freed[login]
	}
	var late []string
	err := l.ask(func() (err error) {
		late, err = l.configure(config)
		return err
	})
	if err != nil {
		p.errs = append(p.errs, fmt.Errorf("line %s: %w", name, err))
	}
	if !exists && l.configured {
		delete(p.freed, login)
		p.rememberLine(l)
	}
	for _, port := range late {
		p.wait("port %s is changed once its phone is on hook and idle", port)
	}
	p.plan.unsettled[name] = len(late) > 0
}

func (x *Exchange) rememberLine(l *Line) {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.lines = append(x.lines, l)
	x.byName[l.name] = l
}

func (x *Exchange) forgetLine(l *Line) {
	x.mu.Lock()
	defer x.mu.Unlock()
	x.lines = slices.DeleteFunc(x.lines, func(other *Line) bool { return other == l })
	delete(x.byName, l.name)
	for name := range l.ports {
		delete(x.ports, name)
	}
}

// sortLines keeps the status in the file's order.
func (x *Exchange) sortLines(position map[string]int) {
	x.mu.Lock()
	defer x.mu.Unlock()
	slices.SortStableFunc(x.lines, func(a, b *Line) int { return position[a.name] - position[b.name] })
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

package exchange

import (
	"cmp"
	"crypto/tls"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/ata/ata/sip"
)

// Past this many, a line's present account is replaced and not kept.
const maxFormerAccounts = 4

// lineAccount is an account that a line has or had.
type lineAccount struct {
	*sip.Account
	address accountAddress
	// former is set once it only waits for a callback, and no longer gives the line's status.
	former *atomic.Bool
}

// accountAddress is where the network sends an account's calls.
type accountAddress struct{ server, user string }

func addressOf(config sip.AccountConfig) accountAddress {
	user := cmp.Or(config.Number, config.Username)
	if config.Register {
		user = cmp.Or(config.Username, config.Number)
	}
	return accountAddress{strings.ToLower(config.Server), user}
}

// configureAccount leaves an unchanged account alone, registration and all. If the
// line's address changes in an emergency, the old account stays beside the new:
// the centre calls back the number that it saw.
func (l *Line) configureAccount(config sip.AccountConfig) error {
	if l.configured && sameAccount(config, l.config.Account) {
		return nil
	}
	next := lineAccount{address: addressOf(config), former: new(atomic.Bool)}
	config.OnCall = func(call *sip.Call) { l.mailbox.post(func() { l.receive(call) }) }
	config.OnMessages = func(waiting bool) { l.SetLamp("server", waiting) }
	config.OnStatus = func(status sip.Status) {
		if !next.former.Load() {
			l.accountChanged(status)
		}
	}
	open, replaced := l.exchange.options.Agent.AddAccount, l.accountReplacedBy(next.address)
	if replaced != nil {
		open = replaced.Replace
	}
	account, err := open(config)
	if err != nil {
		return err
	}
	l.accounts = slices.DeleteFunc(l.accounts, func(each lineAccount) bool { return each.Account == replaced })
	for _, each := range l.accounts {
		each.former.Store(true)
	}
	next.Account, l.account = account, account
	l.accounts = append(l.accounts, next)
	l.lent.Store(account)
	return nil
}

// accountReplacedBy returns the account that must make way for one at an address, or nil.
func (l *Line) accountReplacedBy(address accountAddress) *sip.Account {
	if i := slices.IndexFunc(l.accounts, func(each lineAccount) bool { return each.address == address }); i >= 0 {
		return l.accounts[i].Account
	}
	if l.awaitsCallback() && len(l.accounts) <= maxFormerAccounts {
		return nil
	}
	return l.account
}

func (l *Line) awaitsCallback() bool {
	return !l.window.Until.IsZero() || len(l.exchange.loans.of(l.id)) > 0
}

// closeFormerAccounts does so once no callback can come by them, and no call can be on them.
func (l *Line) closeFormerAccounts() {
	last := len(l.accounts) - 1
	if last < 1 || l.stopped || !l.callless() || l.awaitsCallback() {
		return
	}
	for _, each := range l.accounts[:last] {
		each.Close()
	}
	l.accounts = slices.Delete(l.accounts, 0, last)
	l.account.Reregister() // two spellings of one server share the binding that has just been removed
}

// sameAccount ignores the name, which the account only logs.
func sameAccount(a, b sip.AccountConfig) bool {
	if !sameTLS(a.TLS, b.TLS) {
		return false
	}
	a.Name, a.TLS = b.Name, b.TLS
	return reflect.DeepEqual(a, b)
}

// sameTLS exists because a pool of certificates holds functions, which are never deeply equal.
func sameTLS(a, b *tls.Config) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.ServerName == b.ServerName && a.RootCAs.Equal(b.RootCAs)
}

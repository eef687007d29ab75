package sip

import (
	"net/netip"
	"slices"
	"strings"
)

// directory finds the line that a request is for, without a search of them all.
type directory struct {
	accounts map[*Account]bool
	byUser   map[string][]*Account
	servers  map[peer]int // how many lines use each, by origin
	hops     map[peer]*hopState
	trusted  map[netip.Prefix]int
	turns    turns // to register
}

func newDirectory() directory {
	return directory{
		accounts: make(map[*Account]bool),
		byUser:   make(map[string][]*Account),
		servers:  make(map[peer]int),
		hops:     make(map[peer]*hopState),
		trusted:  make(map[netip.Prefix]int),
	}
}

func (acc *Account) users() []string {
	users := []string{plainNumber(acc.cfg.Username)}
	if acc.cfg.Number != "" {
		users = append(users, plainNumber(acc.cfg.Number))
	}
	return slices.Compact(users)
}

func (d *directory) add(acc *Account) {
	d.accounts[acc] = true
	for _, user := range acc.users() {
		d.byUser[user] = append(d.byUser[user], acc)
	}
	count(d.trusted, acc.cfg.Trust, 1)
}

func (d *directory) remove(acc *Account) {
	if !d.accounts[acc] {
		return
	}
	delete(d.accounts, acc)
	for _, user := range acc.users() {
		d.byUser[user] = slices.DeleteFunc(d.byUser[user], func(other *Account) bool { return other == acc })
		if len(d.byUser[user]) == 0 {
			delete(d.byUser, user)
		}
	}
	count(d.trusted, acc.cfg.Trust, -1)
	for _, s := range acc.servers {
		d.setHops(acc, s, nil)
	}
}

// setHops replaces the addresses of one of a line's servers.
func (d *directory) setHops(acc *Account, s *server, hops []hop) {
	d.countHops(acc, hops, 1)
	d.countHops(acc, s.hops, -1)
	s.hops = hops
}

func (d *directory) countHops(acc *Account, hops []hop, delta int) {
	for _, h := range hops {
		count(d.servers, []peer{h.origin()}, delta)
		state := d.hops[h.peer]
		if state == nil {
			state = &hopState{lines: make(map[*Account]int)}
			d.hops[h.peer] = state
		}
		if count(state.lines, []*Account{acc}, delta); len(state.lines) == 0 {
			delete(d.hops, h.peer)
		}
	}
}

func count[K comparable](counts map[K]int, keys []K, delta int) {
	for _, key := range keys {
		if counts[key] += delta; counts[key] == 0 {
			delete(counts, key)
		}
	}
}

// isNetwork reports whether any line admits a peer.
func (d *directory) isNetwork(p peer) bool {
	if d.servers[p.origin()] > 0 {
		return true
	}
	for network := range d.trusted {
		if network.Contains(p.addr.Addr()) {
			return true
		}
	}
	return false
}

// match returns the line that an INVITE is for, among those that admit its
// source. The Request-URI, which holds any registered contact, comes before To.
func (d *directory) match(in *inbound) *Account {
	target, to := spellings(userOf(in.Recipient)), spellings(userOf(in.To().Address))
	for _, user := range slices.Concat(target, to, []string{""}) {
		var first *Account
		for _, acc := range d.byUser[user] {
			if !acc.admits(in.peer) {
				continue
			}
			// Lines that share a login differ only in their numbers.
			if slices.Contains(to, plainNumber(acc.cfg.Number)) {
				return acc
			}
			if first == nil {
				first = acc
			}
		}
		if first != nil {
			return first
		}
	}
	return nil
}

// spellings returns the ways in which a line's settings might write a user:
// +81355550100 is also 81355550100 and 0355550100.
func spellings(user string) []string {
	const maxCountryCode, minNational = 3, 7
	if user == "" {
		return nil
	}
	user = plainNumber(user)
	digits, international := strings.CutPrefix(user, "+")
	if !international {
		return []string{user, "+" + user}
	}
	list := []string{user, digits}
	for n := 1; n <= maxCountryCode && len(digits)-n >= minNational; n++ {
		list = append(list, "0"+digits[n:], digits[n:])
	}
	return list
}

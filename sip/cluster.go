package sip

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"

	sipgo "github.com/emiago/sipgo/sip"
)

// Cluster describes agents that share lines, each known by its UDP address.
// A request that reaches any of them is relayed to the one that has its line,
// which judges it by its original source and answers by the same way.
// The functions are called from many goroutines, and must not block.
type Cluster struct {
	// Secret encrypts and authenticates what the agents relay.
	Secret string
	// Self is this agent's address, as the others know it.
	Self netip.AddrPort
	// Lines lists the lines of all the agents.
	Lines []ClusterLine
	// Owner returns the agent that has a line, if any has.
	Owner func(line string) (netip.AddrPort, bool)
	// Alive reports whether an agent is running.
	Alive func(netip.AddrPort) bool
}

// ClusterLine is what tells the requests for a line, and from its phones.
type ClusterLine struct {
	Name, Number, Username string
	// Phones lists the users of its SIP phones.
	Phones []string
}

// cluster is a [Cluster] ready for use. It never changes.
type cluster struct {
	Cluster
	sealer  sealer
	byUser  map[string][]ClusterLine
	byPhone map[string]string
}

// Join makes the agent one of a cluster, or changes what it knows of it. Call
// it before adding phones, whose stored bindings may lead through other agents.
func (a *Agent) Join(cfg Cluster) error {
	if cfg.Secret == "" || !cfg.Self.IsValid() || cfg.Owner == nil || cfg.Alive == nil {
		return errors.New("sip: a cluster needs Secret, Self, Owner and Alive")
	}
	sealer, err := newSealer(cfg.Secret)
	if err != nil {
		return fmt.Errorf("sip: %w", err)
	}
	c := &cluster{Cluster: cfg, sealer: sealer, byUser: map[string][]ClusterLine{}, byPhone: map[string]string{}}
	for _, line := range cfg.Lines {
		for _, user := range slices.Compact([]string{plainNumber(cmp.Or(line.Username, line.Number)), plainNumber(line.Number)}) {
			c.byUser[user] = append(c.byUser[user], line)
		}
		for _, phone := range line.Phones {
			c.byPhone[phone] = line.Name
		}
	}
	a.cluster.Store(c)
	return nil
}

// linesFor names the lines that a request may concern, the likeliest first.
// Only a line's owner can tell, as it alone knows the line's servers and phones.
func (c *cluster) linesFor(in *inbound) []string {
	var phones, lines []string
	for _, user := range phoneUsers(in) {
		if line, ok := c.byPhone[user]; ok {
			phones = append(phones, line)
		}
	}
	if in.Method == sipgo.REGISTER {
		return phones
	}
	to := spellings(userOf(in.To().Address))
	for _, user := range slices.Concat(spellings(userOf(in.Recipient)), to) {
		var sharingLogin []string
		for _, line := range c.byUser[user] {
			if slices.Contains(to, plainNumber(line.Number)) {
				lines = append(lines, line.Name)
			} else {
				sharingLogin = append(sharingLogin, line.Name)
			}
		}
		lines = append(lines, sharingLogin...)
	}
	// A phone that is not known at its address is challenged once no line admits it.
	return slices.Concat(phones, lines, phones)
}

// phoneUsers returns the users that a request names, if it is a phone's.
func phoneUsers(in *inbound) []string {
	from := in.From().Address
	switch {
	case in.Method == sipgo.REGISTER:
		return []string{userOf(in.To().Address)}
	case tagOf(in.To().Params) != "":
		return []string{userOf(from), userOf(in.Recipient)}
	case isAnonymous(from):
		return []string{proofIn(in)["username"]}
	}
	return []string{userOf(from)}
}

// itinerary returns the owners to offer a request to, in turn. It may visit
// each once, and then end at one that it has passed.
func (c *cluster) itinerary(lines []string) []netip.AddrPort {
	var stops []netip.AddrPort
	for i, line := range lines {
		last := i == len(lines)-1
		if owner, ok := c.Owner(line); ok && (last || !slices.Contains(stops, owner)) {
			stops = append(stops, owner)
		}
	}
	return slices.Compact(stops)
}

// claims reports whether a request is certainly this agent's.
func (a *Agent) claims(in *inbound) bool {
	switch {
	case in.IsCancel():
		return a.cancelled(in) != nil
	case tagOf(in.To().Params) != "":
		return a.callFor(in) != nil
	}
	p := a.registrar.phones.find(phoneUsers(in)[0])
	if in.Method == sipgo.REGISTER {
		return p != nil
	}
	return p != nil && (p.knows(in.peer) || proofIn(in) != nil) || a.lines.match(in) != nil
}

// hasUser reports whether a request names one of this agent's lines or phones,
// whether or not its sender would be admitted.
func (a *Agent) hasUser(in *inbound) bool {
	called := slices.Concat(spellings(userOf(in.Recipient)), spellings(userOf(in.To().Address)))
	return slices.ContainsFunc(called, func(user string) bool { return len(a.lines.byUser[user]) > 0 }) ||
		slices.ContainsFunc(phoneUsers(in), func(user string) bool { return a.registrar.phones.find(user) != nil })
}

// entryOf names the agent at which a peer's messages arrive, or is zero outside a cluster.
func (a *Agent) entryOf(p peer) netip.AddrPort {
	if c := a.cluster.Load(); c != nil {
		return cmp.Or(p.via, c.Self)
	}
	return netip.AddrPort{}
}

// wayTo leaves out a peer's entry if that is this agent, or has stopped.
func (a *Agent) wayTo(p peer) peer {
	if c := a.cluster.Load(); p.via.IsValid() && (c == nil || p.via == c.Self || !c.Alive(p.via)) {
		return p.direct()
	}
	return p
}

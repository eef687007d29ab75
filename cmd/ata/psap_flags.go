package main

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/psap"
	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

var telephoneNumber = regexp.MustCompile(`^\+?[0-9*#]{1,20}$`)

// psapFlags is the command line of ata psap.
type psapFlags struct {
	plan                                psap.Plan
	listen, public, rtpPorts, from, say string
	numbers                             []string
	once, asJSON                        bool
}

func (p *psapFlags) register(cmd *cobra.Command) {
	f := cmd.Flags()
	f.SortFlags = false
	f.StringVar(&p.listen, "listen", "127.0.0.1:5070", "the `IP:PORT` for SIP")
	f.StringVar(&p.public, "public-address", "", "the `IP` address to advertise, from behind NAT or in a container")
	f.StringVar(&p.rtpPorts, "rtp-ports", "any", "UDP ports for audio, as `FIRST-LAST`")
	f.StringVar(&p.plan.Password, "password", "", "demand this password of every user (or set ATA_PSAP_PASSWORD)")
	f.StringSliceVar(&p.numbers, "number", nil, "give a user a number, as `NUMBER=USER`; may be repeated")
	f.StringVar(&p.plan.Trunk, "trunk", "", "the `HOST:PORT` of an adapter that does not register")
	f.StringSliceVar(&p.plan.Answer, "answer", nil, "another `NUMBER` that reaches the centre; may be repeated")
	f.DurationVar(&p.plan.HangUpAfter, "hang-up-after", 10*time.Second, "how long to listen to a report; 0 leaves it to the caller")
	f.BoolVar(&p.plan.NoCallback, "no-callback", false, "take reports without calling back")
	f.DurationVar(&p.plan.Delay, "delay", 3*time.Second, "the time from a report's end to the callback")
	f.StringVar(&p.from, "from", "119", "the callback's `NUMBER`, or private, unavailable, payphone or conflict")
	f.BoolVar(&p.plan.Priority, "priority", false, `mark the callback with "Priority: psap-callback"`)
	f.StringVar(&p.say, "say", "", "greet with this WAV `FILE` in place of a tone")
	f.DurationVar(&p.plan.TalkFor, "talk-for", 20*time.Second, "how long an answered callback lasts; 0 leaves it to the other end")
	f.StringVar(&p.plan.SaveDir, "save", "", "keep what the centre hears as WAV files in `DIR`")
	f.BoolVar(&p.once, "once", false, "exit after one report and its callback: 0 if both had sound")
	f.BoolVar(&p.asJSON, "json", false, "print each event as a line of JSON")
}

func (p *psapFlags) read() (psap.Options, psap.Plan, error) {
	p.plan.Password = cmp.Or(p.plan.Password, os.Getenv("ATA_PSAP_PASSWORD"))
	options, err := p.readAddresses()
	for _, step := range []func() error{p.checkTrunk, p.checkTimes, p.readNumbers, p.readFrom, p.readGreeting} {
		if err == nil {
			err = step()
		}
	}
	return options, p.plan, err
}

func (p *psapFlags) readAddresses() (options psap.Options, err error) {
	if options.Addr, err = netip.ParseAddrPort(p.listen); err != nil {
		return options, usagef("--listen %q is not an IP address and port, such as 127.0.0.1:5070", p.listen)
	}
	if p.public != "" {
		if options.PublicAddr, err = netip.ParseAddr(p.public); err != nil || options.PublicAddr.IsUnspecified() {
			return options, usagef("--public-address %q is not a host's IP address, such as 192.0.2.10", p.public)
		}
	}
	var ports config.PortRange
	if err := ports.UnmarshalText([]byte(p.rtpPorts)); err != nil {
		return options, usagef("--rtp-ports %q %w", p.rtpPorts, err)
	}
	options.FirstPort, options.LastPort = ports.First, ports.Last
	return options, nil
}

func (p *psapFlags) checkTrunk() error {
	if p.plan.Trunk == "" {
		return nil
	}
	host, port, _ := net.SplitHostPort(p.plan.Trunk)
	if number, err := strconv.ParseUint(port, 10, 16); err != nil || number == 0 || host == "" {
		return usagef("--trunk %q is not a host and port, such as 127.0.0.1:5060", p.plan.Trunk)
	}
	return nil
}

func (p *psapFlags) checkTimes() error {
	check := func(flag string, value, most time.Duration) error {
		if value < 0 || value > most {
			return usagef("%s %v is not from 0 to %v", flag, value, most)
		}
		return nil
	}
	return cmp.Or(
		check("--hang-up-after", p.plan.HangUpAfter, psap.LongestCall),
		check("--talk-for", p.plan.TalkFor, psap.LongestCall),
		check("--delay", p.plan.Delay, 24*time.Hour),
	)
}

func (p *psapFlags) readNumbers() error {
	for _, number := range p.plan.Answer {
		if !telephoneNumber.MatchString(number) {
			return usagef("--answer %q is not a number of up to 20 digits", number)
		}
	}
	p.plan.Numbers = map[string]string{}
	for _, alias := range p.numbers {
		number, user, _ := strings.Cut(alias, "=")
		switch _, taken := p.plan.Numbers[number]; {
		case !telephoneNumber.MatchString(number) || user == "":
			return usagef("--number %q is not NUMBER=USER, such as 0355550100=1001", alias)
		case taken:
			return usagef("--number gives %s twice", number)
		case p.plan.IsCentre(number):
			return usagef("--number %q: %s reaches the centre", alias, number)
		}
		p.plan.Numbers[number] = user
	}
	return nil
}

func (p *psapFlags) readFrom() error {
	switch p.from {
	case "private", "unavailable", "payphone", "conflict":
		p.plan.From = sip.Identity{Absent: p.from}
	default:
		if !telephoneNumber.MatchString(p.from) {
			return usagef("--from %q is not a number of up to 20 digits, private, unavailable, payphone or conflict", p.from)
		}
		p.plan.From = sip.Identity{Number: p.from}
	}
	return nil
}

func (p *psapFlags) readGreeting() error {
	if p.say == "" {
		return nil
	}
	file, err := os.Open(p.say)
	if err != nil {
		return fmt.Errorf("--say: %w", err)
	}
	defer file.Close()
	if p.plan.Greeting, err = media.ReadWAV(file); err != nil {
		return fmt.Errorf("--say %s: %w", p.say, err)
	}
	return nil
}

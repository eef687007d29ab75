package config

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ata/ata/policy"
)

// DialPlan is a digit map that is known to parse.
type DialPlan string

// UnmarshalText refuses a plan with a mistake.
func (p *DialPlan) UnmarshalText(text []byte) error {
	if _, err := policy.ParseDialPlan(string(text)); err != nil {
		return fmt.Errorf("is not a dial plan: %w", err)
	}
	*p = DialPlan(text)
	return nil
}

// Parsed returns the plan in the form that matches digits.
func (p DialPlan) Parsed() policy.DialPlan {
	plan, _ := policy.ParseDialPlan(string(p))
	return plan
}

// Forward is where ordinary calls go instead of the line's phones.
type Forward struct {
	Always   Number        `key:"always" doc:"Every ordinary call goes here."`
	Busy     Number        `key:"busy" doc:"Calls go here when no phone can be rung."`
	NoAnswer Number        `key:"no_answer" doc:"Calls go here when nobody answers."`
	After    time.Duration `key:"after" default:"20s" range:"1s..2m" doc:"How long phones ring before no_answer applies."`
}

// Numbering says which of the line's numbers call for help.
func (l *Line) Numbering(region Region) policy.Numbering {
	conventions := region.Dialling()
	numbering := policy.Numbering{
		Region: string(region), Emergency: l.Emergency.Numbers, Prefix: string(l.Emergency.Prefix),
		Withhold: conventions.Withhold, Present: conventions.Present,
	}
	if report := l.Emergency.Report; report != nil {
		numbering.ReportTo = report.To
	}
	return numbering
}

// builtInCodes lists the codes that no feature may take.
func builtInCodes(region Region) []string {
	conventions := region.Dialling()
	return []string{"*10", "*11", "*72", "*73", "*78", "*79", conventions.Withhold, conventions.Present}
}

// emergencySpellings lists the ways to dial the line's emergency numbers, the plainest first.
func (l *Line) emergencySpellings(region Region) (spellings []string) {
	n := l.Numbering(region)
	for _, code := range []string{"", n.Withhold, n.Present} {
		for _, lead := range []string{code, n.Prefix + code, code + n.Prefix} {
			for _, number := range n.Emergency {
				spellings = append(spellings, lead+number)
			}
		}
	}
	return spellings
}

func (l *Line) numbersForHelp(region Region) []string {
	return append(l.emergencySpellings(region), l.Numbering(region).ReportTo...)
}

func (l *Line) checkDialling(r *reader, path string, region Region) {
	forward := func(key string, to Number) {
		anywhere := l.Numbering(region)
		anywhere.Region = ""
		switch {
		case to == "":
		case anywhere.MayReachEmergency(string(to)):
			r.fail(path+".forward."+key, "%s may reach an emergency centre, and calls are never forwarded to one", to)
		case l.Numbering(region).MayReachEmergency(string(to)): // a file with such a number has always loaded
			r.warn(path+".forward."+key, "%s may reach an emergency centre, so no call is forwarded there", to)
		}
	}
	forward("always", l.Forward.Always)
	forward("busy", l.Forward.Busy)
	forward("no_answer", l.Forward.NoAnswer)
	for i, rule := range l.Rings {
		rule.check(r, index(path+".rings", i), region)
	}
	l.checkExtensions(r, path, region)
}

func (l *Line) checkExtensions(r *reader, path string, region Region) {
	owners := make(map[string]string) // a port is dialled by its name too
	for _, port := range l.Ports {
		owners[port.Name] = port.Name
	}
	for i, port := range l.Ports {
		extension, at := string(port.Extension), index(path+".ports", i)+".extension"
		switch owner, taken := owners[extension]; {
		case extension == "":
		case strings.Trim(extension, "0123456789") != "":
			r.fail(at, "takes digits only")
		case slices.Contains(l.numbersForHelp(region), extension):
			r.fail(at, "%s calls for help on this line: choose another", extension)
		case taken && owner != port.Name:
			r.fail(at, "%s already calls port %s", extension, owner)
		default:
			owners[extension] = port.Name
		}
	}
}

// reviewDialling warns of longer numbers that keep an emergency number from going on its last digit.
func (l *Line) reviewDialling(r *reader, path string, region Region) {
	const delay = "so that emergency call goes only after 2 s or #"
	spellings := l.emergencySpellings(region)
	if i := slices.IndexFunc(spellings, l.DialPlan.Parsed().Extends); i >= 0 {
		r.warn(path+".dial_plan", "has a longer number that starts with %s, %s", spellings[i], delay)
	}
	for i, port := range l.Ports {
		review := func(key, dialled string) {
			starts := func(number string) bool { return dialled != number && strings.HasPrefix(dialled, number) }
			if j := slices.IndexFunc(spellings, starts); j >= 0 {
				r.warn(join(index(path+".ports", i), key), "starts with %s, %s", spellings[j], delay)
			}
		}
		review("extension", string(port.Extension))
		review("name", port.Name)
	}
}

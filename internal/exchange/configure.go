package exchange

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/ata/ata/policy"
)

// matching finds the settings for a port of the same name and type.
func matching(ports []PortConfig, want PortConfig) int {
	return slices.IndexFunc(ports, func(p PortConfig) bool {
		return p.Name == want.Name && (p.SIP == nil) == (want.SIP == nil)
	})
}

// shedPorts removes the idle ports that are not among the wanted ones.
func (l *Line) shedPorts(wanted []PortConfig) {
	var gone []port
	l.config.Ports = slices.DeleteFunc(slices.Clone(l.config.Ports), func(config PortConfig) bool {
		p := l.ports[config.Name]
		if matching(wanted, config) >= 0 || p.inUse() {
			return false
		}
		gone = append(gone, p)
		delete(l.ports, config.Name)
		l.exchange.releasePort(config.Name)
		return true
	})
	if len(gone) > 0 {
		l.updateRules()
	}
	for _, p := range gone {
		p.close()
	}
}

// configure gives the line its settings, for the first time or anew. It returns
// the ports that have to wait, because they or their names are still in use.
func (l *Line) configure(config LineConfig) (late []string, err error) {
	if err := l.configureAccount(config.Account); err != nil {
		return nil, err
	}
	before, wanted := l.config.Ports, config.Ports
	l.config, l.config.Ports = config, nil
	var current []PortConfig
	for _, p := range wanted {
		if matching(before, p) >= 0 || l.addPort(p) {
			current = append(current, p)
		} else {
			late = append(late, p.Name)
		}
	}
	l.config.Ports = current
	for _, p := range before {
		if matching(wanted, p) < 0 {
			l.config.Ports = append(slices.Clip(l.config.Ports), p)
			late = append(late, p.Name)
		}
	}
	l.updateRules()
	if !l.configured {
		l.configured = true
		l.restoreWindow()
		l.restoreLoans()
		l.restorePreferences()
		l.restoreCutOff()
	}
	for _, p := range current {
		if failure := l.ports[p.Name].configure(p); failure != nil {
			err = errors.Join(err, fmt.Errorf("port %s: %w", p.Name, failure))
		}
	}
	l.showLamp()
	slices.Sort(late)
	return slices.Compact(late), err
}

func (l *Line) addPort(config PortConfig) bool {
	at := newStation(l, config)
	var p port = &sipPort{station: at}
	if config.SIP == nil {
		p = newAnalogPort(at)
	}
	if !l.exchange.claimPort(config.Name, p) {
		return false
	}
	l.ports[config.Name] = p
	return true
}

func (l *Line) updateRules() {
	rules := l.config.Rules
	rules.Wake = func() { l.tell(policy.Tick{}) }
	rules.Numbering.Services = []string{lineTestCode}
	rules.Numbering.Features = slices.Collect(maps.Keys(l.config.Services))
	for _, p := range l.config.Ports {
		rules.Phones = append(rules.Phones, p.Phone)
	}
	l.notify(policy.Reconfigure{Config: rules})
}

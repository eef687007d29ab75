package adapter

import (
	"cmp"
	"slices"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/ringcadence"
)

func lineConfigs(lines []*line) []exchange.LineConfig {
	configs := make([]exchange.LineConfig, len(lines))
	for i, l := range lines {
		configs[i] = lineConfig(l.file, l.Line)
		configs[i].ID, configs[i].Login = l.id, string(loginOf(&l.Line))
		configs[i].Aliases, configs[i].Backup = slices.Clone(l.aliases), l.backupID
	}
	return configs
}

// lineConfig translates a line's settings into the exchange's terms.
func lineConfig(cfg *config.Config, line config.Line) exchange.LineConfig {
	out := exchange.LineConfig{
		Account: accountConfig(line),
		Keys:    keyMode(line.DTMF), MediaTimeout: cfg.RTP.Timeout,
		Region: cfg.Region.Signals(), Dialling: cfg.Region.Dialling(),
		Pool:   line.Pool,
		Report: reportConfig(line.Emergency.Report),
		Rules: policy.Config{
			Channels: line.Channels,
			Reserved: line.Emergency.Reserved, NoPreempt: !line.Emergency.Preempt, BusyOnLift: line.Emergency.BusyOnLift,
			Callback:  callbackRules(line.Emergency.Callback),
			Numbering: line.Numbering(cfg.Region),
			Plan:      line.DialPlan.Parsed(), LocalCodes: line.LocalCodes, Forward: forwarding(line.Forward),
		},
	}
	for _, rule := range line.Rings {
		out.Rings = append(out.Rings, ringRule(rule, cfg.Region))
	}
	for _, port := range line.Ports {
		out.Ports = append(out.Ports, portConfig(port, cfg.Region))
	}
	return out
}

func forwarding(forward config.Forward) policy.Forwarding {
	return policy.Forwarding{
		Always: string(forward.Always), Busy: string(forward.Busy),
		NoAnswer: string(forward.NoAnswer), After: forward.After,
	}
}

func ringRule(rule config.RingRule, region config.Region) exchange.RingRule {
	return exchange.RingRule{From: rule.From, AlertInfo: rule.AlertInfo, Ring: *cadence(rule.Ring, region)}
}

// cadence returns nil for a ring that is not set.
func cadence(ring config.Ring, region config.Region) *ringcadence.Cadence {
	if ring == "" {
		return nil
	}
	checked, _ := ring.Cadence(region) // loading the file has refused any that fails
	return &checked
}

func portConfig(port config.Port, region config.Region) exchange.PortConfig {
	return exchange.PortConfig{
		Phone: policy.Phone{
			Name: port.Name, Extension: string(port.Extension), Dedicated: port.Role == config.RoleDedicated,
			CallerID: port.CallerID, NoCallbacks: !port.Callbacks,
			CallWaiting: port.CallWaiting, DoNotDisturb: port.DoNotDisturb, Withhold: port.Withhold,
			Hotline: string(port.Hotline), HotlineDelay: port.HotlineDelay, HandsFree: port.HandsFree,
			AutoAnswer: port.AutoAnswer,
		},
		SIP:           sipPortConfig(port),
		Standard:      fsk.Standard(cmp.Or(string(port.CallerIDStandard), region.Signals().CallerID())),
		ShortCallerID: port.CallerIDFormat == config.FormatSDMF, SendCalled: port.SendCalled,
		Ring: cadence(port.Ring, region), HandsFreeGain: float64(port.HandsFreeGain),
	}
}

func sipPortConfig(port config.Port) *exchange.SIPPortConfig {
	if port.Type != config.PortSIP {
		return nil
	}
	return &exchange.SIPPortConfig{
		Password: string(port.Password), Dialect: dialect(port.SRTP, port.DTMF), Keys: keyMode(port.DTMF),
		LineSequence: port.LineSequence,
	}
}

func reportConfig(report *config.Report) exchange.ReportConfig {
	if report == nil {
		return exchange.ReportConfig{Connect: true}
	}
	return exchange.ReportConfig{
		Message: report.Audio,
		Repeats: report.Repeats, Connect: report.Then == config.ThenConnect,
	}
}

func callbackRules(callback config.Callback) policy.CallbackRules {
	return policy.CallbackRules{
		Window: callback.Window, Strategy: policy.Strategy(callback.Strategy), From: callback.From,
		MarkedOnly: callback.Accept == config.AcceptMarked, TrustPriority: callback.TrustPriority,
		RingOthers: callback.RingOthers, FirstOnly: callback.Connect == config.ConnectFirst,
	}
}

func notePasswords(passwords map[string]string, ports []config.Port) {
	for _, port := range ports {
		delete(passwords, port.Name)
		if port.Type == config.PortAnalog && port.Password != "" {
			passwords[port.Name] = string(port.Password)
		}
	}
}

package adapter

import (
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/ringcadence"
)

func lineConfigs(cfg *config.Config) []exchange.LineConfig {
	lines := make([]exchange.LineConfig, len(cfg.Lines))
	for i, line := range cfg.Lines {
		lines[i] = lineConfig(cfg, line)
	}
	return lines
}

// lineConfig translates a line's settings into the exchange's terms.
func lineConfig(cfg *config.Config, line config.Line) exchange.LineConfig {
	region, _ := ringcadence.Lookup(string(cfg.Region))
	out := exchange.LineConfig{
		Account: accountConfig(line),
		Keys:    keyMode(line.DTMF), MediaTimeout: cfg.RTP.Timeout,
		Region: region,
		Report: reportConfig(line.Emergency.Report),
		Rules: policy.Config{
			Channels: line.Channels,
			Callback: callbackRules(line.Emergency.Callback),
		},
	}
	out.Rules.Numbering = policy.Numbering{
		Emergency: line.Emergency.Numbers, Prefix: string(line.Emergency.Prefix),
		ReportTo: out.Report.To, Withhold: "184", Present: "186",
	}
	for _, port := range line.Ports {
		out.Ports = append(out.Ports, portConfig(port))
	}
	return out
}

func portConfig(port config.Port) exchange.PortConfig {
	return exchange.PortConfig{SIP: sipPortConfig(port), Phone: policy.Phone{
		Name: port.Name, Dedicated: port.Role == config.RoleDedicated,
		CallerID: port.CallerID, NoCallbacks: !port.Callbacks,
	}}
}

func sipPortConfig(port config.Port) *exchange.SIPPortConfig {
	if port.Type != config.PortSIP {
		return nil
	}
	return &exchange.SIPPortConfig{
		Password: string(port.Password), Dialect: dialect(port.SRTP, port.DTMF), Keys: keyMode(port.DTMF),
		AutoAnswer: port.AutoAnswer, LineSequence: port.LineSequence,
	}
}

func reportConfig(report *config.Report) exchange.ReportConfig {
	if report == nil {
		return exchange.ReportConfig{Connect: true}
	}
	return exchange.ReportConfig{
		To: report.To, Message: report.Audio,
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

func portPasswords(cfg *config.Config) map[string]string {
	passwords := map[string]string{}
	for _, line := range cfg.Lines {
		for _, port := range line.Ports {
			if port.Type == config.PortAnalog && port.Password != "" {
				passwords[port.Name] = string(port.Password)
			}
		}
	}
	return passwords
}

package adapter

import (
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/remote"
)

// configureRemote applies the settings for remote control, and gives the lines
// that have any an attendant, ahead of those that would take every call.
func (a *Adapter) configureRemote(lines []*line, configs []exchange.LineConfig) {
	all := map[string]remote.Settings{}
	for i, line := range lines {
		if line.Remote != nil {
			all[line.id] = remoteSettings(line.Remote, line.file.Region)
			configs[i].Attendants = append([]exchange.Attendant{a.remote.Attendant(line.id)}, configs[i].Attendants...)
		}
	}
	a.remote.Configure(all)
}

func remoteSettings(r *config.Remote, region config.Region) remote.Settings {
	return remote.Settings{
		From: r.From, Dialling: region.Dialling(), PIN: string(r.PIN),
		AnswerAfter: r.AnswerAfter, Attempts: r.Attempts, Lockout: r.Lockout, Limit: r.Limit,
	}
}

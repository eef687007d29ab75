package adapter

import (
	"github.com/ata/ata/internal/config"
	"github.com/ata/ata/sip"
)

// Accounts returns the SIP account that the adapter would open for each line.
func Accounts(cfg *config.Config) []sip.AccountConfig {
	accounts := make([]sip.AccountConfig, len(cfg.Lines))
	for i, line := range cfg.Lines {
		accounts[i] = accountConfig(line)
	}
	return accounts
}

package exchange

import "github.com/ata/ata/phoneport"

// NewTerminal returns a telephone of the kind that the port is set up for.
func (p *AnalogPort) NewTerminal() *phoneport.Terminal {
	p.mu.Lock()
	defer p.mu.Unlock()
	t := phoneport.NewTerminal(p.region, p.standard != "")
	if p.standard != "" {
		t.SetStandard(p.standard)
	}
	return t
}

// Attached reports whether a telephone is plugged in.
func (p *AnalogPort) Attached() bool { return p.status().Attached }

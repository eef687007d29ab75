package exchange

import (
	"strings"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/sip"
)

// national rewrites a caller's number as it would be dialled in Japan.
func national(caller sip.Identity) sip.Identity {
	international, ok := strings.CutPrefix(caller.Number, "+")
	if !ok {
		return caller
	}
	switch home, ok := strings.CutPrefix(international, "81"); {
	case !ok:
		caller.Number = "010" + international
	case len(home) == 3 || strings.HasPrefix(home, "0"):
		caller.Number = home // 119 takes no trunk prefix
	default:
		caller.Number = "0" + home
	}
	return caller
}

// callerID is what a caller-ID telephone is told about a caller.
func callerID(caller sip.Identity) fsk.Message {
	return fsk.Message{Standard: fsk.NTT, Number: caller.Number, Absent: fsk.Reason(caller.Absent)}
}

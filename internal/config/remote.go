package config

import (
	"regexp"
	"slices"
	"time"
)

// Remote lets certain callers listen to a line's hands-free phones and switch
// its automatic reporting.
type Remote struct {
	From        Numbers       `key:"from" required:"true" range:"1..100" doc:"The callers who are asked for the PIN."`
	PIN         Secret        `key:"pin" required:"true" doc:"6 to 16 digits, which the caller follows with #."`
	AnswerAfter time.Duration `key:"answer_after" default:"20s" range:"0s..2m" doc:"How long the phones ring first."`
	Attempts    int           `key:"attempts" default:"3" range:"1..10" doc:"Wrong PINs in a row, over any number of calls, that lock callers out."`
	Lockout     time.Duration `key:"lockout" default:"15m" range:"1m..24h" doc:"The first lock-out; each further one is twice as long, up to 24h."`
	Limit       time.Duration `key:"limit" default:"30m" range:"1m..24h" doc:"How long after the far end's last key the call is ended."`
}

var pinPattern = regexp.MustCompile(`^[0-9]{6,16}$`)

func (l *Line) checkRemote(r *reader, path string) {
	if l.Remote == nil {
		return
	}
	if key := path + ".remote.pin"; !pinPattern.MatchString(string(l.Remote.PIN)) && !r.failed(key) {
		r.fail(key, "must be 6 to 16 digits")
	}
}

func (l *Line) reviewRemote(r *reader, path string) {
	if l.Remote != nil && !slices.ContainsFunc(l.Ports, func(p Port) bool { return p.HandsFree }) {
		r.warn(path+".remote", "no port has \"hands_free: true\", so a caller can switch automatic reporting but hear nothing")
	}
}

package policy

import (
	"cmp"
	"time"
)

// neighbourhood is a transcript's second line. "neighbour" adds it: as the
// backup line if the first has one, or else in the first's pool. "there" before
// an event sends the event to it.
type neighbourhood struct {
	neighbour        *Line
	neighbourConfig  Config
	pool, backupPool *Pool
	// away is set while the two lines have changed places in the script.
	away  bool
	woken bool
}

func (s *script) addNeighbour(words []string) {
	s.there(func() { s.open(words) })
}

// join gives a line its pools, which outlast a reload.
func (s *script) join(config Config) Config {
	s.pool = cmp.Or(s.pool, new(Pool))
	config.Pool, config.Wake = s.pool, func() { s.woken = true }
	if s.away {
		config.Pool = cmp.Or(s.backupPool, s.pool)
	} else if config.Backup != nil {
		s.backupPool = cmp.Or(s.backupPool, new(Pool))
		config.Backup = &Backup{s.backupPool, config.Backup.Prefix}
	}
	return config
}

// there does something on the other line.
func (s *script) there(do func()) {
	swap := func() {
		s.line, s.neighbour = s.neighbour, s.line
		s.config, s.neighbourConfig = s.neighbourConfig, s.config
		s.away = !s.away
	}
	swap()
	do()
	swap()
}

// tick ticks this line if where is 0, or else the other.
func (s *script) tick(where int, when string) {
	if where == 0 {
		s.step(Tick{}, when)
	} else {
		s.there(func() { s.step(Tick{}, when) })
	}
}

func (n *neighbourhood) place() string {
	if n.away {
		return "there: "
	}
	return ""
}

// nextDeadline returns the first deadline of some lines and whose it is, or the zero time.
func nextDeadline(lines ...*Line) (next time.Time, where int) {
	for i, line := range lines {
		if line == nil {
			continue
		}
		if at, ok := line.Deadline(); ok && (next.IsZero() || at.Before(next)) {
			next, where = at, i
		}
	}
	return next, where
}

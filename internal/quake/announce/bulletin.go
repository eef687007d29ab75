package announce

import (
	"strings"
	"time"

	"github.com/ata/ata/internal/prompts"
	"github.com/ata/ata/internal/quake"
)

const (
	// lingers is how long a quake stays in the bulletin once it is announced and has arrived.
	lingers = 15 * time.Second
	// longestWait is more than a wave takes to cross Japan. Beyond it, a clock is wrong.
	longestWait = 5 * time.Minute
)

// bulletin is what the telephones say. It never changes once it is shared.
type bulletin struct {
	edition   int // a new one is said from its start
	prompts   prompts.Set
	drill     bool
	cancelled bool
	class     quake.Class
	orMore    bool
	arrival   time.Time // zero: there is nothing to count down to
}

// alone returns the bulletin that tells of this quake and no other.
func (q *Quake) alone(now time.Time) bulletin {
	b := bulletin{drill: q.Drill, cancelled: q.Cancelled, class: q.Announced, orMore: q.orMore}
	if q.Arrival.Sub(now) <= longestWait {
		b.arrival = q.Arrival
	}
	return b
}

// compose joins the quakes in progress into the worst of them: the highest
// class and the earliest arrival. A drill gives way to any real one.
func compose(quakes []*Quake, drill bool, now time.Time) (worst bulletin, found bool) {
	for _, q := range quakes {
		b := q.alone(now)
		over := now.Sub(q.announcedAt) > lingers && now.Sub(b.arrival) > lingers
		switch {
		case b.drill != drill || b.cancelled || b.class == quake.ClassUnknown || over:
			continue
		case !found:
			worst, found = b, true
		case b.class > worst.class:
			worst.class, worst.orMore = b.class, b.orMore
		}
		if b.arrival.Before(worst.arrival) {
			worst.arrival = b.arrival
		}
	}
	return worst, found
}

// text is for displays. A drill says so first, as a short display cuts the end off.
func (b *bulletin) text(japanese bool) string {
	drill, name, cancelled, class, orMore := "DRILL ", "Earthquake", " warning cancelled", " intensity "+b.class.String(), " or more"
	if japanese {
		drill, name, cancelled, class, orMore = "訓練 ", "緊急地震速報", " 取消", " 震度"+b.class.Japanese(), "以上"
	}
	if b.drill {
		name = drill + name
	}
	switch {
	case b.cancelled:
		return name + cancelled
	case b.orMore:
		return name + class + orMore
	}
	return name + class
}

// headline names the phrases that follow the alert tone.
func (b *bulletin) headline() (phrases []string) {
	if b.drill {
		phrases = append(phrases, "quake-drill")
	}
	if b.cancelled {
		return append(phrases, "quake-cancelled")
	}
	class := b.class.String()
	phrases = append(phrases, "quake-warning", "quake-intensity", class[:1])
	if strings.HasSuffix(class, "-") {
		phrases = append(phrases, "quake-lower")
	} else if strings.HasSuffix(class, "+") {
		phrases = append(phrases, "quake-upper")
	}
	if b.orMore {
		phrases = append(phrases, "quake-or-more")
	}
	return phrases
}

// advice names the phrases that follow the countdown.
func (b *bulletin) advice() []string {
	switch {
	case b.cancelled:
		return nil
	case b.class >= quake.Class5Lower:
		return []string{"quake-strong", "quake-protect"}
	}
	return []string{"quake-protect"}
}

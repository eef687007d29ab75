package remote

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"
	"time"

	"github.com/ata/ata/media"
)

const (
	// keyGap is the longest pause within a command, so that a stray key does not
	// put all later ones out of step.
	keyGap = 3 * time.Second
	// warningTime is how long before the limit the far end is warned.
	warningTime = 20 * time.Second
	// confirmTime is how long a listener has to confirm a report, by any keys.
	confirmTime = 10 * time.Second
)

// call is one far end's turn at the controls.
type call struct {
	session
	controller *Controller
	line       Line
	keys       <-chan byte
	listened   atomic.Bool
	speaker    atomic.Bool
	// commandsFrom is when keys begin to count as commands.
	commandsFrom time.Time
}

func (c *Controller) newCall(line Line, s session) *call {
	return &call{session: s, controller: c, line: line, keys: s.FarKeys()}
}

func (c *call) note(action Action) { c.controller.note(c.line, c.Caller().Number, action) }

func (c *call) followReport(ctx context.Context) {
	if c.listen(false) {
		c.obey(ctx)
	}
}

// obey carries out commands until the call ends or no key comes for too long.
func (c *call) obey(ctx context.Context) {
	defer c.controller.enrol(c)()
	limit := cmp.Or(c.controller.settingsOf(c.line.ID()).Limit, defaultLimit)
	for ctx.Err() == nil {
		first, ok := c.nextKey(ctx, limit-warningTime)
		if !ok && ctx.Err() == nil {
			c.PlayToFarEnd(ctx, warningTone())
			first, ok = c.nextKey(ctx, warningTime)
		}
		if !ok {
			break
		}
		if (first != '1' && first != '2') || time.Now().Before(c.commandsFrom) {
			continue
		}
		if second, ok := c.nextKey(ctx, keyGap); ok {
			c.PlayToFarEnd(ctx, c.execute(string([]byte{first, second})))
		}
	}
	if c.listened.Load() {
		c.note(ListeningEnded)
	}
}

func (c *call) nextKey(ctx context.Context, within time.Duration) (key byte, ok bool) {
	select {
	case key = <-c.keys:
		return key, true
	case <-time.After(within):
	case <-ctx.Done():
	}
	return 0, false
}

// execute carries out a command and returns the answer to it.
func (c *call) execute(command string) media.Clip {
	switch command {
	case "20", "21":
		if c.listen(command == "21") {
			return acceptedTone()
		}
	case "10", "11":
		c.controller.setAutomatic(c.line, c.Caller().Number, command == "10")
		return acceptedTone()
	}
	return refusedTone()
}

// listen opens the microphones, if there are any, and switches the speakers.
func (c *call) listen(speaker bool) bool {
	if !c.OpenMicrophone() || !c.Monitored() {
		return false
	}
	if !c.listened.Swap(true) {
		c.note(Listening)
	}
	c.switchSpeaker(speaker, c.Caller().Number)
	return true
}

func (c *call) switchSpeaker(on bool, by string) {
	c.SetSpeaker(on)
	if c.speaker.Swap(on) != on {
		c.controller.note(c.line, by, either(on, SpeakerOn, SpeakerOff))
	}
}

// enrol lets the API find a call until leave is called.
func (c *Controller) enrol(entrant *call) (leave func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.calls = append(c.calls, entrant)
	return func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.calls = slices.DeleteFunc(c.calls, func(other *call) bool { return other == entrant })
	}
}

// listeners returns the line's calls that have a microphone open.
func (c *Controller) listeners(line string) []*call {
	c.mu.Lock()
	calls := slices.Clone(c.calls)
	c.mu.Unlock()
	return slices.DeleteFunc(calls, func(each *call) bool { return each.line.ID() != line || !each.Monitored() })
}

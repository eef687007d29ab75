package voicemail

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/ata/ata/media"
)

const (
	repeatKey = '1'
	deleteKey = '7'
	nextKey   = '#'
	menuKeys  = string(repeatKey) + string(deleteKey) + string(nextKey)

	longestNumber = 20

	// menuWait is the silence after the menu in which a key may still come.
	menuWait = 4 * media.SampleRate
)

// playBack plays the new messages and then the old ones, each oldest first.
func playBack(ctx context.Context, c call) error {
	messages := c.box.Messages()
	if len(messages) == 0 {
		c.say(ctx, "machine-empty")
		return nil
	}
	for _, heard := range []bool{false, true} {
		for _, m := range messages {
			if m.Heard != heard || ctx.Err() != nil {
				continue
			}
			// Somebody else may have deleted it meanwhile.
			if err := c.review(ctx, m); err != nil && !errors.Is(err, ErrNoMessage) {
				c.box.alarm("has trouble with message "+m.ID, err)
			}
		}
	}
	c.say(ctx, "machine-end")
	return nil
}

// review plays one message, which counts as heard once it has played to its end.
func (c call) review(ctx context.Context, m Message) (err error) {
	clip, err := c.box.clip(m.ID)
	if err != nil {
		return err
	}
	opening := "machine-new"
	if m.Heard {
		opening = "machine-old"
	}
	c.say(ctx, opening)
	// A key meant for the last message must not delete this one unheard.
	for range len(c.Keys()) {
		<-c.Keys()
	}
	clip = slices.Concat(c.settings.Phrases.Say(digits(m.Number)...), clip)
	key := byte(repeatKey)
	for key == repeatKey {
		if key = c.playUntil(ctx, clip, menuKeys); key == 0 && ctx.Err() == nil {
			_, err = c.box.Mark(m.ID, true)
			key = c.playUntil(ctx, slices.Concat(c.settings.Phrases.Say("machine-menu"), make(media.Clip, menuWait)), menuKeys)
		}
	}
	if key == deleteKey {
		if err = c.box.Delete(m.ID); err == nil {
			c.say(ctx, "machine-deleted")
		}
	}
	return err
}

// digits names the phrases that read a caller's number out.
func digits(number string) []string {
	number = strings.TrimPrefix(number, "+")
	if len(number) > longestNumber || strings.Trim(number, "0123456789") != "" {
		return nil
	}
	return strings.Split(number, "")
}

func (b *Box) clip(id string) (media.Clip, error) {
	file, err := b.Open(id)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return media.ReadWAV(file)
}

// playUntil returns the one of some keys that cut a clip short, or else 0.
func (c call) playUntil(ctx context.Context, clip media.Clip, keys string) byte {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	done := make(chan struct{})
	go func() {
		defer close(done)
		c.play(ctx, clip)
	}()
	for {
		select {
		case <-done:
			return 0
		case key := <-c.Keys():
			if strings.IndexByte(keys, key) >= 0 {
				stop()
				<-done
				return key
			}
		}
	}
}

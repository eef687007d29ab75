package demo

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/ata/ata/internal/handset"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/sip"
)

const (
	// speakingTime outlasts the answering machine's greeting, and is the rest of the message.
	speakingTime = 7 * time.Second
	// stationStay is how long a station listens to a page.
	stationStay = 10 * time.Second
)

// station is a telephone that answers by itself, so that a page lights lamps.
type station struct {
	phone  atomic.Pointer[handset.Phone]
	lifted atomic.Bool
}

func (w *Web) plugInStations(ctx context.Context, ports ...string) error {
	for _, port := range ports {
		s := new(station)
		phone, err := handset.Attach(ctx, handset.Options{URL: w.api.URL, Token: w.api.Token, Port: port, OnEvent: s.notice})
		if err != nil {
			return fmt.Errorf("plugging in the %s phone: %w", port, err)
		}
		s.phone.Store(phone)
		w.stations = append(w.stations, s)
	}
	return nil
}

func (s *station) notice(event handset.Event) {
	phone := s.phone.Load()
	if phone == nil || event.Kind != phoneport.BellOn || s.lifted.Swap(true) {
		return
	}
	phone.Lift()
	time.AfterFunc(stationStay, func() {
		phone.HangUp()
		s.lifted.Store(false)
	})
}

func (s *station) Close() { s.phone.Load().Close() }

// LeaveMessage has the neighbour call the line "home" and speak to its answering machine.
func (w *Web) LeaveMessage(ctx context.Context, from sip.Identity) error {
	call := w.centre.Dial(homeNumber, from, false)
	defer call.HangUp()
	if _, err := call.WaitAnswered(ctx); err != nil {
		return fmt.Errorf("calling the answering machine: %w", err)
	}
	call.Say(w.phrases.Say("1", "2", "3", "4", "5", "6", "7", "8", "9", "10").Repeat(2, 0))
	select {
	case <-time.After(speakingTime):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// drillWarning is an invented earthquake in the format of the Wolfx feed. As a
// drill it is moved to the present, with the shaking 30 s away.
const drillWarning = `{"type":"jma_eew","EventID":"20260101120000","Serial":1,"isWarn":true,"isFinal":true,
	"OriginTime":"2026/01/01 12:00:00","AnnouncedTime":"2026/01/01 12:00:05",
	"Hypocenter":"房総半島南方沖","Latitude":34.4,"Longitude":140.4,"Depth":30,"Magnitude":7.2,"MaxIntensity":"5+",
	"WarnArea":[{"Chiiki":"` + quakeArea + `","Shindo1":"5-","Shindo2":"5-","Time":"120035","Type":"警報"}]}`

// Drill announces an earthquake drill.
func (w *Web) Drill(ctx context.Context) error {
	_, err := w.api.Drill(ctx, []byte(drillWarning))
	return err
}

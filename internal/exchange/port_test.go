package exchange_test

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/handset"
	"github.com/ata/ata/internal/testutil/rig"
	"github.com/ata/ata/phoneport"
	"github.com/ata/ata/sip"
)

func TestTheOtherPhonesStopRingingWhenOneAnswers(t *testing.T) {
	rig.Run(t, house, func(t *testing.T, r *rig.Rig) {
		hall, bed, desk := r.Attach("hall", false), r.Attach("bed", true), r.Register("desk")
		call := r.CallFrom(customer)
		leg := desk.Rings()
		bed.Await(phoneport.BellOn)
		hall.PickUp()
		r.Converse(call, hall)
		leg.Refused(487)
		bed.Await(phoneport.BellOff)
		bed.Seen.Clear()
		if r.Pass(10 * time.Second); slices.Contains(bed.Events(), phoneport.BellOn) {
			t.Error("the other phone rings on")
		}
	})
}

func TestPolarityIsReversedFromTheAnswerToTheClearing(t *testing.T) {
	rig.Run(t, house, func(t *testing.T, r *rig.Rig) {
		hall := r.Attach("hall", false)
		hall.PickUp()
		hall.Keys("2001#")
		call := r.Next("2001")
		call.Ring()
		if r.Pass(5 * time.Second); slices.Contains(hall.Events(), phoneport.SawReverse) {
			t.Fatal("the line was reversed before the answer")
		}
		call.Answer()
		hall.Await(phoneport.SawReverse)
		if r.Pass(5 * time.Second); slices.Contains(hall.Events(), phoneport.SawNormal) {
			t.Fatal("the line was restored during the call")
		}
		call.HangUp()
		hall.Await(phoneport.SawNormal)
	})
}

func TestStatusAndEventsFollowAPhoneThroughACall(t *testing.T) {
	rig.Run(t, house, func(t *testing.T, r *rig.Rig) {
		var want exchange.PortStatus
		check := func(when string) {
			t.Helper()
			got := r.Line().Status().Ports[0]
			if got.Attached != want.Attached || got.OffHook != want.OffHook || got.Ringing != want.Ringing || got.Call != want.Call {
				t.Errorf("%s: got %+v, want %+v", when, got, want)
			}
		}
		check("at the start")
		hall := r.Attach("hall", false)
		want.Attached = true
		check("plugged in")
		call := r.CallFrom(customer)
		hall.Await(phoneport.BellOn)
		want.Ringing, want.Call = true, r.Line().Status().Calls[0].ID
		check("ringing")
		hall.Lift()
		r.AwaitAnswer(call)
		want.Ringing, want.OffHook = false, true
		check("talking")
		hall.HangUp()
		r.AwaitEnd(call)
		want.OffHook, want.Call = false, 0
		check("hung up")
		hall.Close()
		r.Pass(time.Second)
		want.Attached = false
		check("unplugged")

		var kinds []exchange.EventKind
		for _, e := range r.Events.All() {
			if e.Port == "hall" {
				kinds = append(kinds, e.Kind)
			}
		}
		if want := []exchange.EventKind{
			exchange.PortAttached, exchange.PortRinging, exchange.PortLifted, exchange.PortConnected, exchange.PortHungUp, exchange.PortDetached,
		}; !slices.Equal(kinds, want) {
			t.Errorf("the events are %v, want %v", kinds, want)
		}
	})
}

func TestASecondPhoneOnAPortEndsAnOrdinaryCallAndInheritsAnEmergencyCall(t *testing.T) {
	rig.Run(t, house, func(t *testing.T, r *rig.Rig) {
		first := r.Attach("hall", false)
		ordinary := callOut(r, first, "2001")
		second := r.Attach("hall", false)
		r.AwaitEnd(ordinary)
		if <-first.Done(); !errors.Is(first.Err(), handset.ErrReplaced) {
			t.Errorf("the first phone was told %v", first.Err())
		}

		emergency := callOut(r, second, "119")
		third := r.Attach("hall", false)
		third.Lift()
		third.Await(phoneport.SawReverse)
		r.Converse(emergency, third)
	})
}

func TestTheLampIsLitWhileAnySourceHasMessages(t *testing.T) {
	rig.Run(t, "region: us"+house, func(t *testing.T, r *rig.Rig) {
		desk := r.Register("desk")
		r.Line().SetLamp("one", true)
		r.Line().SetLamp("other", true)
		desk.Message(nil, "Messages-Waiting: yes")
		bed := r.Attach("bed", true) // too late to have been told with the rest
		bed.Await(phoneport.LampLit)

		r.Line().SetLamp("one", false)
		if r.Pass(10 * time.Second); slices.Contains(bed.Events(), phoneport.LampOut) {
			t.Fatal("the lamp went out while a source had messages")
		}
		r.Line().SetLamp("other", false)
		bed.Await(phoneport.LampOut)
		desk.Message(nil, "Messages-Waiting: no")
	})
}

func TestASIPPhoneIsShownTheCallerInNationalForm(t *testing.T) {
	rig.Run(t, house, func(t *testing.T, r *rig.Rig) {
		desk := r.Register("desk")
		r.Centre.Dial(rig.LineNumber, sip.Identity{Number: "+81355550123", Name: "Alice"}, false)
		if got := desk.Rings().Caller(); got.Number != customer || got.Name != "Alice" {
			t.Errorf("the phone shows %+v", got)
		}
	})
}

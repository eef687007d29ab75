package exchange

import (
	"cmp"
	"errors"
	"strings"
	"time"

	"github.com/ata/ata/internal/scope"
	"github.com/ata/ata/internal/speech"
	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/ringcadence"
	"github.com/ata/ata/sip"
)

// SIP statuses that the exchange gives.
const (
	statusOK          = 200
	statusForbidden   = 403
	statusUnavailable = 480
	statusBusy        = 486
	statusServerError = 500
	statusNoResources = 503
)

// In a call for help silence may be all that the caller can manage, and audio
// that only we can hear is better than none. So it gets this much more patience.
const urgentTimeoutFactor = 10

const (
	emergencyAttempts = 4
	emergencyPause    = time.Second
)

// leg is one of the policy's calls: the room in which phones meet it and,
// unless it is local, its SIP call with the network.
type leg struct {
	line     *Line
	lineName string // as the call began
	id       policy.CallID
	kind     policy.Kind
	rank     policy.Rank // as the call began
	incoming bool
	far      sip.Identity
	// cadence is its distinctive ring, if it has one.
	cadence *ringcadence.Cadence
	// from is the caller to show in a placed call; nil is the line.
	from *sip.Identity
	// lender is the ID of the backup line that carries the call, if one does.
	lender     string
	attendance Attendance
	farKeys    chan byte // nil until a script asks for them

	// summons is what a call to one port is part of.
	summons *Summons
	// port is the phone that was summoned, or that dialled a service.
	port string
	// talks holds, by port, what a crash would cut off in a callback or a report.
	talks map[string]storedCall

	started, answered time.Time
	ports             []string // that have been in it
	attempts          int
	failure           int // its SIP status, if it was refused

	scope   *scope.Recording
	room    *media.Room
	bridged *media.Room // another call's, which the far end is in instead
	net     *sipCall
	// referral is the call that the far end asked us to make in its place.
	referral *sipCall
	// handedOver is set while net is such a call, and has not been answered.
	handedOver bool
	// stopTask ends a strategy's wait for IR, a script or a service's work.
	stopTask func()
	// aside, if set, stops a message that only the far end hears.
	aside func()
}

func (l *Line) newLeg(id policy.CallID, kind policy.Kind, far sip.Identity) *leg {
	g := &leg{
		line: l, lineName: l.Name(), id: id, kind: kind, rank: policy.OrdinaryRank, far: far, started: time.Now(),
		room: media.NewRoom(l.exchange.options.Clock), stopTask: func() {},
	}
	g.room.OnPanic(g.faulted)
	g.scope = l.exchange.scope.Begin(g.scopeCall())
	l.legs[id] = g
	return g
}

func (g *leg) newNetworkCall() *sipCall {
	c := &sipCall{line: g.line, keys: g.line.config.Keys, timeout: g.mediaTimeout(), onEvent: g.handle, onKey: g.farKey}
	c.onDead = func() {
		if c.broken {
			g.lose(errFault.Error())
		} else {
			g.lose("no audio arrived for " + c.timeout.String())
		}
	}
	return c
}

func (g *leg) mediaTimeout() time.Duration {
	if !g.rank.ForHelp() {
		return g.line.config.MediaTimeout
	}
	return g.line.config.MediaTimeout * urgentTimeoutFactor
}

// describeIncoming gives the facts that the network states about a call. The
// asserted number ranks it, even where nobody may be shown that number.
func (l *Line) describeIncoming(call *sip.Call) policy.Incoming {
	from := cmp.Or(call.Asserted(), call.Caller().Number)
	return policy.Incoming{From: l.config.Dialling.National(from), ClaimsCallback: call.ClaimsCallback()}
}

func (l *Line) incoming(call *sip.Call, shared *fork, lender string) {
	if l.stopped {
		(&sipCall{Call: call, fork: shared}).end(statusUnavailable)
		return
	}
	g := l.newLeg(l.policy.NewCallID(), policy.OrdinaryCall, l.national(call.Caller()))
	defer contain(g.faulted)
	g.incoming, g.net = true, g.newNetworkCall()
	g.net.fork, g.lender = shared, lender
	g.net.adopt(call)
	g.follow(g.net, "")
	g.updateScope()
	g.cadence = l.cadenceFor(g.far.Number, call.AlertInfo())
	event := l.describeIncoming(call)
	event.Call, event.Attendant, event.PhonesOnly = g.id, g.findAttendant(), l.deserted()
	event.Borrowed, event.Shared = lender != "", shared != nil
	l.notify(event)
}

func (l *Line) place(order policy.Place) {
	g := l.newLeg(order.Call, order.Kind, sip.Identity{Number: order.Number})
	g.rank = order.Rank
	l.Publish(Event{Kind: CallPlaced, Call: g.id, Port: order.Phone, Number: order.Number, Detail: string(g.kind)})
	switch order.Kind {
	case policy.ExtensionCall:
		g.far = l.ports[order.Phone].identity() // what the rung phone shows
	case policy.ServiceCall:
		g.noteAnswer()
		g.port = order.Phone
		switch script := l.config.Services[order.Number]; {
		case order.Number == lineTestCode:
			g.testLine(l.ports[order.Phone].ownNumber())
		case script != nil:
			g.far = l.ports[order.Phone].identity()
			g.run(script)
		default: // a local code, which the policy has already obeyed
			g.run(Announcement(speech.WithPips(nil), 1))
		}
		l.followUp(policy.Answered{Call: g.id})
	default:
		if order.Kind == policy.EmergencyCall {
			g.port = order.Phone
			l.storeEmergencyCall()
		}
		if order.Withheld {
			g.from = &sip.Identity{Absent: "private"}
		}
		if order.Backup {
			g.lender = l.borrowBackup()
		}
		if !order.Queued {
			g.dial()
		}
	}
}

func (g *leg) dial() {
	g.attempts++
	g.net = g.newNetworkCall()
	if err := g.net.dial(g.route(), g.invite(g.far.Number)); err != nil {
		g.fail(err)
		return
	}
	g.follow(g.net, "")
	g.joinRoom()
}

// invite describes the call, or one that it is referred to.
func (g *leg) invite(to string) sip.Invite {
	invite := sip.Invite{To: to, From: g.from, Redirects: g.line.divertGuard(g.rank)}
	numbering := g.line.config.Rules.Numbering
	if backup := g.line.config.Rules.Backup; backup != nil && g.lender != "" {
		numbering.Prefix = backup.Prefix
	}
	number, emergency := numbering.EmergencyNumber(to)
	if emergency && g.line.config.EmergencyInvite != nil {
		g.line.config.EmergencyInvite(number, &invite)
	}
	if emergency && strings.HasPrefix(to, "urn:") {
		invite.To, invite.ServiceURN = numbering.Prefix+number, to // the number is for a server that refuses URNs
	}
	return invite
}

// joinRoom lets the far end be heard: in its own room, or the one it was bridged into.
func (g *leg) joinRoom() {
	if g.net != nil && g.net.party != nil {
		g.net.party.Join(cmp.Or(g.bridged, g.room))
	}
}

// redialsAfter tries a person's emergency call again after a passing server
// error, which some carriers are known to give for a few seconds at a time.
func (g *leg) redialsAfter(status int) bool {
	if g.kind != policy.EmergencyCall || status != statusServerError || g.attempts == emergencyAttempts {
		return false
	}
	g.net.end(status)
	retry := time.AfterFunc(emergencyPause, func() {
		g.line.mailbox.post(func() {
			g.line.withLeg(g.id, (*leg).dial)
			g.line.notify(policy.Tick{}) // carries out any follow-up
		})
	})
	g.stopTask = func() { retry.Stop() }
	return true
}

func (g *leg) handle(event sip.Event) {
	switch event.Kind {
	case sip.Ringing:
		g.line.notify(policy.Progress{Call: g.id})
	case sip.MediaChanged:
		g.reportHold()
		if !g.incoming && g.answered.IsZero() && event.Media.Receive {
			g.line.notify(policy.Progress{Call: g.id, EarlyMedia: true})
		}
	case sip.Answered:
		g.handedOver = false
		g.line.notify(policy.FarHeld{Call: g.id, Held: g.net.agreed.Remote.IsValid() && !g.net.agreed.Send})
		if g.line.legs[g.id] != nil && g.answered.IsZero() {
			g.noteAnswer()
			g.line.notify(policy.Answered{Call: g.id})
		}
	case sip.Referred:
		g.refer(event.Target)
	case sip.Ended:
		g.ended(event.Err)
	}
}

// reportHold counts a transfer as a hold, or a message that ran out meanwhile would clear the call.
func (g *leg) reportHold() {
	g.line.notify(policy.FarHeld{Call: g.id, Held: g.referral != nil || g.handedOver || !g.net.agreed.Send})
}

func (g *leg) ended(err error) {
	if g.referral != nil {
		g.completeReferral(false) // a blind transfer does not wait for the result
		return
	}
	if refusal, ok := errors.AsType[*sip.StatusError](err); ok {
		if g.answered.IsZero() && g.redialsAfter(refusal.Code) {
			return
		}
		g.failure = refusal.Code
		g.lose(err.Error())
		return
	}
	if errors.Is(err, errTaken) {
		g.lose(err.Error())
		return
	}
	g.lose("cleared by the far end")
}

func (g *leg) alert(a policy.Alert) {
	if g.summons != nil {
		g.summons.progress(g.port, StationCalled)
		return
	}
	g.kind, g.rank = a.Kind, a.Rank
	g.updateScope()
	g.net.timeout = g.mediaTimeout()
	g.net.Ring()
	g.line.Publish(Event{Kind: CallIncoming, Call: g.id, Number: g.far.Number, Detail: string(a.Kind)})
}

func (g *leg) answer() {
	if g.summons != nil {
		g.answered = time.Now()
		g.updateScope()
		g.summons.progress(g.port, StationListening)
		g.run(g.summons.Script)
		return
	}
	g.stopTask()
	if g.net != nil {
		if err := g.net.answer(); err != nil {
			g.fail(err)
			return
		}
		g.joinRoom()
	}
	g.noteAnswer()
}

func (g *leg) noteAnswer() {
	g.answered = time.Now()
	g.updateScope()
	g.line.Publish(Event{Kind: CallAnswered, Call: g.id, Number: g.far.Number})
}

// comfort gives ringback to a far end that has already been answered.
func (g *leg) comfort(on bool) {
	var tone media.Source
	if on {
		tone = g.line.config.Region.Tone(ringcadence.Ringback)
	}
	if g.net != nil {
		g.net.party.Play(tone, nil)
	}
}

// end carries out the policy's decision to end the call.
func (g *leg) end(cause policy.Cause) {
	if g.summons != nil {
		g.endSummons(cause)
		return
	}
	if g.answered.IsZero() && g.incoming {
		g.failure = statusUnavailable
		if cause == policy.Busy {
			g.failure = statusBusy
		}
	}
	if cause == policy.Displaced && g.net != nil {
		g.net.onCleared = func() { g.line.tell(policy.Freed{Call: g.id}) }
	}
	g.release(string(cause))
}

// fail ends a call for which an action could not be carried out.
func (g *leg) fail(err error) {
	g.failure = statusNoResources
	g.release(err.Error())
	g.line.followUp(policy.Ended{Call: g.id})
}

// lose ends a call that the policy still believes in.
func (g *leg) lose(why string) {
	g.release(why)
	g.line.notify(policy.Ended{Call: g.id})
}

func (g *leg) release(why string) {
	delete(g.line.legs, g.id)
	if g.kind == policy.EmergencyCall || len(g.talks) > 0 {
		g.line.storeEmergencyCall()
	}
	g.stopTask()
	g.stopAside()
	g.room.Play(nil, nil)
	for _, c := range []*sipCall{g.net, g.referral} {
		if c != nil {
			c.end(g.failure)
		}
	}
	g.endScope(why)
	g.line.Publish(Event{Kind: CallEnded, Call: g.id, Number: g.far.Number, Detail: why})
	g.line.record(g, why)
}

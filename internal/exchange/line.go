package exchange

import (
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/ata/ata/fsk"
	"github.com/ata/ata/internal/dialling"
	"github.com/ata/ata/media"
	"github.com/ata/ata/policy"
	"github.com/ata/ata/ringcadence"
	"github.com/ata/ata/sip"
)

// ErrStopped refuses a request to a line that is out of service.
var ErrStopped = errors.New("the line is shutting down")

// LineConfig describes a line.
type LineConfig struct {
	// ID identifies the line from one Apply to the next. If it is empty, Account.Name does.
	ID string
	// Aliases are former names by which [Exchange.Resolve] still finds it.
	Aliases []string
	// Login identifies it from one start to the next, as the backup of another line.
	Login string

	Account  sip.AccountConfig
	Region   *ringcadence.Region
	Dialling dialling.Conventions
	// Rules holds all but the phones, which come from Ports.
	Rules  policy.Config
	Ports  []PortConfig
	Report ReportConfig
	// Keys says how digits are sent to the network.
	Keys media.KeyMode
	// MediaTimeout ends a call from which no audio arrives; zero never does.
	MediaTimeout time.Duration
	// Rings chooses a distinctive ring: the first rule that fits a call.
	Rings []RingRule
	// Pool names the lines' shared channels, and Backup is the ID of another line for reports.
	Pool, Backup string
	// Services maps codes that phones dial to what answers them.
	Services   map[string]Script
	Attendants []Attendant
	// EmergencyInvite, if set, may amend the INVITE of a call to an emergency
	// number. It must not block.
	EmergencyInvite func(number string, invite *sip.Invite)
}

// PortConfig describes a port.
type PortConfig struct {
	policy.Phone
	// SIP is nil for an analog port.
	SIP *SIPPortConfig
	// Standard is how caller ID is sent. ShortCallerID picks Bellcore's SDMF,
	// and SendCalled adds the number that was called.
	Standard                  fsk.Standard
	ShortCallerID, SendCalled bool
	// Ring, if set, replaces the region's cadence.
	Ring *ringcadence.Cadence
	// HandsFreeGain raises the microphone of a monitored phone, in decibels.
	HandsFreeGain float64
}

// Line is one account with the network and the ports behind it. Apart from
// the fields set by newLine, its state belongs to the mailbox's goroutine.
type Line struct {
	exchange *Exchange
	id       string
	label    atomic.Pointer[label]
	log      *slog.Logger
	mailbox  mailbox
	// lent is the account, for other goroutines, such as a line with this backup.
	lent atomic.Pointer[sip.Account]
	// claim is what the line expects on its backup line, for that line's goroutine.
	claim atomic.Pointer[policy.Claim]

	config       LineConfig
	policy       *policy.Line
	account      *sip.Account
	accounts     []lineAccount // the former ones, and then the present one
	ports        map[string]port
	legs         map[policy.CallID]*leg
	timer        *time.Timer
	window       policy.Window
	report       *ReportStatus
	deliveries   map[DeliveryID]Delivery
	lastDelivery DeliveryID
	returnBy     time.Time // for the phone of a cut-off call
	lenders      []lender  // the lines that it has borrowed
	messagesFrom []string  // see SetLamp
	// followUps are events that actions caused; see followUp.
	followUps           []policy.Event
	lastEmergency       time.Time
	configured, stopped bool
}

func newLine(x *Exchange, id, name string) *Line {
	l := &Line{
		exchange: x, id: id,
		policy: policy.New(policy.Config{}), ports: map[string]port{}, legs: map[policy.CallID]*leg{},
		deliveries: map[DeliveryID]Delivery{},
	}
	l.setName(name)
	l.log = slog.New(labelledLog{&l.label})
	l.mailbox.log = l.log
	return l
}

func (l *Line) accountChanged(status sip.Status) {
	if status.Up {
		l.Publish(Event{Kind: LineUp})
	} else {
		l.Publish(Event{Kind: LineDown, Detail: status.Reason})
	}
}

func (l *Line) stop() {
	if l.stopped {
		return
	}
	l.stopped = true
	l.policy.Close()
	l.returnLenders()
	if l.timer != nil {
		l.timer.Stop()
	}
	for _, g := range l.legs {
		g.end(policy.Unavailable)
	}
	for _, p := range l.ports {
		p.close()
	}
}

// inspect runs a job on the line's goroutine and waits for it.
func (l *Line) inspect(job func()) {
	done := make(chan struct{})
	l.mailbox.post(func() {
		defer close(done)
		job()
	})
	<-done
}

// ask is inspect for a request that can be refused.
func (l *Line) ask(request func() error) error {
	err := errFault // stands if the request panics
	l.inspect(func() { err = request() })
	return err
}

// tell passes an event to the policy from any goroutine.
func (l *Line) tell(event policy.Event) {
	l.mailbox.post(func() { l.notify(event) })
}

// notify is step for events that cannot be refused.
func (l *Line) notify(event policy.Event) { _ = l.step(event) }

func (l *Line) step(event policy.Event) error {
	if l.stopped {
		return ErrStopped
	}
	actions, err := l.policy.Step(time.Now(), event)
	l.setTimer()
	l.publishClaim()
	for _, action := range actions {
		l.carryOut(action)
	}
	for len(l.followUps) > 0 {
		next := l.followUps[0]
		l.followUps = l.followUps[1:]
		l.notify(next)
	}
	l.reviewLoans()
	l.closeFormerAccounts()
	return err
}

// followUp is how an action tells the policy of its result: after the rest of
// the step's actions, and before anything else can happen to the line.
func (l *Line) followUp(event policy.Event) { l.followUps = append(l.followUps, event) }

func (l *Line) setTimer() {
	if l.timer != nil {
		l.timer.Stop()
	}
	if at, ok := l.policy.Deadline(); ok {
		l.timer = time.AfterFunc(time.Until(at), func() { l.tell(policy.Tick{}) })
	}
}

func (l *Line) carryOut(action policy.Action) {
	defer contain(func(err error) { l.callFaulted(callOf(action), err) })
	switch a := action.(type) {
	case policy.Serve:
		l.ports[a.Phone].serve(a.Service)
	case policy.Place:
		l.place(a)
	case policy.Alert:
		l.withLeg(a.Call, func(g *leg) { g.alert(a) })
	case policy.Answer:
		l.withLeg(a.Call, (*leg).answer)
	case policy.End:
		l.withLeg(a.Call, func(g *leg) { g.end(a.Cause) })
	case policy.Bridge:
		l.withLeg(a.Call, func(g *leg) {
			l.withLeg(a.Into, func(host *leg) {
				g.bridged = host.room
				g.joinRoom()
			})
		})
	case policy.Comfort:
		l.withLeg(a.Call, func(g *leg) { g.comfort(a.On) })
	case policy.PlayMessage:
		l.withLeg(a.Call, func(g *leg) { g.playMessage(a) })
	case policy.StopMessage:
		l.withLeg(a.Call, func(g *leg) {
			if a.Aside {
				g.stopAside()
			} else {
				g.stopTask()
			}
		})
	case policy.Ping:
		l.ports[a.Phone].ping()
	case policy.HangUp:
		l.ports[a.Phone].hangUp()
	case policy.Contacted:
		if tell := l.exchange.options.OnContact; tell != nil {
			tell(l.id, a)
		}
	case policy.Attend:
		l.withLeg(a.Call, func(g *leg) { g.run(g.attendance.Script) })
	case policy.Dial:
		l.withLeg(a.Call, (*leg).dial)
	case policy.AwaitRing:
		l.withLeg(a.Call, func(g *leg) { g.awaitRing(a) })
	case policy.WindowChanged:
		l.windowChanged(a.Window)
	case policy.ReportChanged:
		l.reportChanged(a)
	case policy.PreferencesChanged:
		l.save(preferenceBucket, l.id, storedPreferences(a.Preferences))
	case policy.NoPhone:
		l.Publish(Event{Kind: Alarm, Call: a.Call, Detail: "a callback is ringing and no phone that may take it is attached"})
	case policy.PhoneLost:
		l.Publish(Event{Kind: Alarm, Call: a.Call, Port: a.Phone, Detail: "a phone was lost in an emergency call"})
	}
}

func (l *Line) withLeg(id policy.CallID, do func(*leg)) {
	if g := l.legs[id]; g != nil {
		do(g)
	}
}

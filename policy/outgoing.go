package policy

import (
	"slices"
	"strings"
	"time"
)

// dial acts on a complete number.
func (l *Line) dial(p *phone, number string) {
	numbering := l.config.Numbering
	if numbering.isEmergency(number) {
		l.dialEmergency(p, number)
		return
	}
	allowed := !p.Dedicated || slices.Contains(numbering.Services, number)
	switch {
	case p.Dedicated && numbering.lists(numbering.ReportTo, number):
		l.dialDestination(p, number)
	case !p.Dedicated && l.mayJoin(number, OrdinaryRank):
		l.joinReport(p, number)
	case !allowed && l.window.open():
		p.become(stranded)
	case !allowed:
		l.refuse(p, BusyTone)
	case l.isLocalCode(number) && !l.obeyCode(p, number):
		l.refuse(p, CongestionTone)
	default:
		if c := l.start(p, number); c != nil {
			l.join(p, c)
		} else {
			l.refuse(p, BusyTone)
		}
	}
}

// start places a phone's call to a service, an extension or the network. It
// returns nil if the extension is busy or no channel is free.
func (l *Line) start(p *phone, number string) *call {
	if l.isService(number) {
		return l.place(Place{Number: number, Kind: ServiceCall, Rank: OrdinaryRank}, p, nil)
	}
	target := l.extension(number)
	switch {
	case target == nil:
		return l.placeOrdinary(number, p)
	case target == p || !l.takesOrdinaryCalls(target) || l.window.hiding():
		return nil
	case target.state != idle && !target.mayHearWaiting():
		return nil
	}
	c := l.place(Place{Number: number, Kind: ExtensionCall, Rank: OrdinaryRank}, p, nil)
	c.alerting = true
	l.seek(c, target)
	return c
}

func (l *Line) isService(number string) bool {
	return slices.Contains(l.config.Numbering.Services, number) ||
		slices.Contains(l.config.Numbering.Features, number) || l.isLocalCode(number)
}

// extension returns the phone of this line that a number calls.
func (l *Line) extension(number string) *phone {
	return first(l.phones, func(p *phone) bool { return number != "" && (p.Extension == number || p.Name == number) })
}

// beginsLocalNumber reports whether more digits could spell a number that the
// adapter answers itself.
func (l *Line) beginsLocalNumber(digits string) bool {
	begins := func(number string) bool { return len(number) > len(digits) && strings.HasPrefix(number, digits) }
	return slices.ContainsFunc(l.config.Numbering.Services, begins) || slices.ContainsFunc(l.config.Numbering.Features, begins) ||
		(l.config.LocalCodes && begins(forwardCode)) ||
		l.anyPhone(func(p *phone) bool { return begins(p.Extension) || begins(p.Name) })
}

// seek has a call ring one phone.
func (l *Line) seek(c *call, target *phone) {
	c.seeking, c.only, c.passed, c.declined = true, target, nil, nil
	c.ringUntil, c.timeout = time.Time{}, l.now.Add(ringLimit)
}

// place starts a call, or queues it if its seat is not yet a channel.
func (l *Line) place(order Place, dialler *phone, seat *seat) *call {
	c := &call{
		id: l.NewCallID(), kind: order.Kind, rank: order.Rank, number: order.Number,
		dialler: dialler, backup: order.Backup, seat: seat, queued: seat.is(queued),
	}
	l.calls = append(l.calls, c)
	order.Call, order.Queued = c.id, c.queued
	if dialler != nil {
		order.Phone = dialler.Name
	}
	l.do(order)
	return c
}

// placeOrdinary returns nil if no channel is free.
func (l *Line) placeOrdinary(number string, dialler *phone) *call {
	seat := l.pool.take(l, OrdinaryRank, asking)
	if seat == nil {
		return nil
	}
	order := Place{Number: number, Kind: OrdinaryCall, Rank: OrdinaryRank}
	if dialler != nil {
		order.Number, order.Withheld = l.privacy(dialler, number)
	}
	return l.place(order, dialler, seat)
}

func (l *Line) placeReport(number string, rank Rank, backup bool) *call {
	order := Place{Number: l.config.Numbering.outgoing(number), Kind: ReportCall, Rank: rank, Backup: backup}
	if bare, ok := l.config.Numbering.EmergencyNumber(number); ok && backup {
		order.Number = l.config.Backup.Prefix + bare
	}
	c := l.place(order, nil, l.poolFor(backup).take(l, rank, asking))
	c.number = number // whatever the route puts before it
	return c
}

func (l *Line) poolFor(backup bool) *Pool {
	if backup && l.config.Backup != nil {
		return l.config.Backup.Pool
	}
	return l.pool
}

// privacy decides whether an ordinary call hides the line's number, and
// returns what is left to send.
func (l *Line) privacy(p *phone, number string) (send string, withheld bool) {
	code, rest := l.config.Numbering.cutPrivacyCode(number)
	switch {
	case code == "" || rest == "":
		return number, p.Withhold
	case !l.config.LocalCodes:
		return number, false // the network acts on the code
	}
	return rest, code == l.config.Numbering.Withhold
}

func (l *Line) dialEmergency(p *phone, number string) {
	// An alarm dialler seizes the line with a break that can pass for a flash.
	// The call that it cut off must not stay on hold and ring back later.
	if p.held != nil && !p.held.rank.ForHelp() {
		l.preempt(p.held)
	}
	p.digits, p.watch = "", keyWatch{}
	l.expectCallback(Expect{Trigger: ByPerson})
	l.window.noteCaller(p)
	bare, _ := l.config.Numbering.EmergencyNumber(number)
	l.mark(Mark{Number: bare, Rank: CentreRank})
	if l.mayJoin(number, CentreRank) {
		l.joinReport(p, number)
	} else {
		l.callCentre(p, number, asking)
	}
}

func (l *Line) callCentre(p *phone, number string, way seatWay) {
	order := Place{Number: l.config.Numbering.outgoing(number), Kind: EmergencyCall, Rank: CentreRank}
	l.join(p, l.place(order, p, l.pool.take(l, CentreRank, way)))
}

// dialDestination is a dedicated phone's call for help to a number of the report.
func (l *Line) dialDestination(p *phone, number string) {
	p.digits, p.watch = "", keyWatch{}
	l.expectCallback(Expect{Again: l.window.hiding()}) // it ends a sensor's silence, but not a person's
	l.mark(Mark{Number: number, Rank: MainReportRank})
	if l.mayJoin(number, MainReportRank) {
		l.joinReport(p, number)
		return
	}
	order := Place{Number: number, Kind: OrdinaryCall, Rank: MainReportRank}
	l.join(p, l.place(order, p, l.pool.take(l, MainReportRank, asking)))
}

// mayJoin reports whether a person's call should be the one that a report has up.
// A call for help displaces a rehearsal instead, which any real report would end.
func (l *Line) mayJoin(number string, rank Rank) bool {
	c := l.voiceCallTo(number)
	return c != nil && !c.queued && !c.seat.is(evicted) && !l.pool.hasRoom(rank) && (!c.report.rehearsal || !rank.ForHelp())
}

func (l *Line) joinReport(p *phone, number string) {
	c := l.voiceCallTo(number)
	c.dialler = p
	l.join(p, c)
	l.proveTalk(p)
}

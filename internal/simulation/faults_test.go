package simulation

// plantedFaults lists each fault with the promise that it breaks. Most are ones that the adapter once had.
var plantedFaults = []fault{
	{"keys are ignored in a warning", "dial", "policy/keys.go", "case c == nil || c.kind.Local():", "case c == nil:"},
	{"a slow finger sends the first key alone", "dial", "policy/dialling.go", "helpDigitTime = 10 * time.Second", "helpDigitTime = 4 * time.Second"},
	{"a relative's callback leaves no way to dial", "dial", "policy/keys.go", "return c.rank.ForHelp() && !c.rank.vital()", "return false"},
	{"the hotline is dead in the window", "dial", "policy/phone.go", "l.window.open() && !l.hotlineReady(p):", "l.window.open():"},

	{"the window is not restored", "callback", "internal/exchange/configure.go", "l.restoreWindow()", ""},
	{"a reload forgets the window", "callback", "internal/exchange/configure.go", "\tl.showLamp()", "l.showLamp(); l.notify(policy.CloseWindow{})"},
	{"the store writes the window late", "callback", "internal/store/store.go", "= 20 * time.Millisecond", "= 2 * time.Second"},
	{"a held leg takes the callback", "callback", "policy/presence.go", "\tcase p.legHeld:\n\t\treturn onHold\n", ""},
	{"a frozen phone takes the callback", "callback", "policy/presence.go", "\tcase p.quiet:\n\t\treturn doubtful\n", ""},
	{"a relative cuts the centre off", "callback", "policy/callback.go", "c.rank.Above(p.call.rank) && l.within(c, p)", "c != p.call && l.within(c, p)"},
	{"a silent door silences a loud window", "callback", "policy/silence.go", "case by == ByPerson ||", "case by == ByPerson || silent ||"},
	{"phones ring in silence", "callback", "policy/service.go", "return !l.hushed(c) && !slices.Contains(c.declined, p)", "return !slices.Contains(c.declined, p)"},
	{"a backup line knows one borrower", "callback", "internal/exchange/loan.go", "lines = append(lines, each.borrower)", "lines = []*Line{each.borrower}"},

	{"a report is not stored", "report", "internal/report/record.go", "d.store.Put(bucket, d.config.ID, data)", ""},
	{"an answer and a BYE count as delivery", "report", "policy/redial.go", "case r.heard:", "case r.heard || c.answered:"},
	{"confirm needs no key", "report", "policy/message.go", "(r.sent && confirmed)", "(r.sent && confirmed) || r.sent"},
	{"a relative's callback excuses 119", "report", "policy/contact.go", "if len(left) > 0 {", "if len(left) < 0 {"},
	{"a report is given up without a word", "report", "internal/exchange/report.go", "case change.Stage == policy.ReportFailed:", "case false:"},

	{"a leg that answered by itself is reused", "privacy", "policy/multicall.go", "p.answeredItself = c\n", ""},
	{"a reload leaves the microphone open", "privacy", "policy/presence.go", "!p.HandsFree || ", ""},
	{"a loud report leaves the microphone open", "privacy", "policy/report.go", "return lead.Trigger != ByPerson || lead.Silent", "return lead.Trigger != ByPerson"},
	{"the backup line's customer hears a borrower", "privacy", "policy/incoming.go", ", shared: e.Shared", ""},
	{"the window never closes", "privacy", "policy/window.go", "\tif l.windowHeld() {\n\t\tl.renewWindow()", "if l.window.open() {\nl.renewWindow()"},

	{"any call may be referred to an emergency number", "no-false-call", "policy/transfer.go", "rank.vital() || !n.MayReachEmergency(to)", "true"},
	{"an emergency number is found inside another", "no-false-call", "policy/keys.go", "case w.dead || !p.watched():", "case !p.watched():"},

	{"a call that waits for a channel has ringback", "honest", "policy/service.go", "return WaitingTone", "return RingbackTone"},
	{"a callback with no phone raises no alarm", "honest", "policy/callback.go", "l.do(NoPhone{c.id})", ""},
	{"a frozen socket stays attached", "honest", "internal/exchange/ping.go", "p.loseWire(p.pings.heardAt)", ""},
	{"a call that is cut off is forgotten", "honest", "internal/exchange/cutoff.go", "if g.kind == policy.EmergencyCall {", "if g == nil {"},

	{"a call's sockets stay open", "no-leak", "internal/exchange/sipcall.go", "c.stream.Close()", ""},
	{"an ended call is remembered", "no-leak", "internal/exchange/leg.go", "delete(g.line.legs, g.id)", "if !g.answered.IsZero() { delete(g.line.legs, g.id) }"},
	{"a backup line is never given back", "no-leak", "internal/exchange/loan.go", "if l.callless() {", "if false {"},
}

package exchange

import (
	"slices"
	"sync"
)

// LoanBucket holds, by line, the logins of the backup lines that its window has used.
const LoanBucket = "loans"

// lender is a line that is or could be borrowed.
type lender struct{ id, login string }

// findLender returns the wanted line that matches, if there is one.
func (x *Exchange) findLender(match func(lender) bool) (lender, bool) {
	x.mu.RLock()
	defer x.mu.RUnlock()
	if i := slices.IndexFunc(x.lenders, match); i >= 0 {
		return x.lenders[i], true
	}
	return lender{}, false
}

// loan is a line's claim on a backup line. It begins with a call by that line,
// and lasts until the borrower's window has closed and its calls have ended,
// whatever a reload does to either line.
type loan struct {
	borrower *Line
	// expecting is set while the window that used the lender is open.
	expecting bool
}

// loans holds every loan. Its lock is never held while a line is asked.
type loans struct {
	mu       sync.Mutex
	byLender map[string][]loan // by ID; the latest to call comes last
}

func (s *loans) of(lender string) []loan {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.byLender[lender])
}

func (s *loans) begin(lender string, borrower *Line) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.byLender[lender] = append(s.without(lender, borrower), loan{borrower, true})
}

func (s *loans) stopExpecting(lender string, borrower *Line) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, each := range s.byLender[lender] {
		if each.borrower == borrower {
			s.byLender[lender][i].expecting = false
		}
	}
}

func (s *loans) end(lender string, borrower *Line) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.byLender[lender] = s.without(lender, borrower)
	if len(s.byLender[lender]) == 0 {
		delete(s.byLender, lender)
	}
}

func (s *loans) without(lender string, borrower *Line) []loan {
	return slices.DeleteFunc(s.byLender[lender], func(each loan) bool { return each.borrower == borrower })
}

// borrowers lists the lines whose open windows have used this one as their
// backup; the latest to call by it comes last. Any goroutine may call it. A line
// reaches a borrower by posting to its mailbox, and never waits for it: two lines
// may be each other's backup.
func (l *Line) borrowers() (lines []*Line) {
	for _, each := range l.exchange.loans.of(l.id) {
		if each.expecting {
			lines = append(lines, each.borrower)
		}
	}
	return lines
}

// borrowBackup claims the present backup line, and returns its ID.
func (l *Line) borrowBackup() string {
	backup, ok := l.exchange.findLender(func(each lender) bool { return each.id == l.config.Backup })
	if ok {
		l.borrow(backup)
	}
	return backup.id
}

func (l *Line) borrow(from lender) {
	l.publishClaim()
	l.exchange.loans.begin(from.id, l)
	if !slices.Contains(l.lenders, from) {
		l.lenders = append(l.lenders, from)
	}
	logins := make([]string, len(l.lenders))
	for i, each := range l.lenders {
		logins[i] = each.login
	}
	l.save(LoanBucket, l.id, logins)
}

// restoreLoans claims the lines that a restored window has used, whichever is the backup now.
func (l *Line) restoreLoans() {
	if !l.window.Backup || l.stopped {
		return
	}
	var logins []string
	if !l.load(LoanBucket, l.id, &logins) { // an earlier release stored the window
		l.borrowBackup()
	}
	for _, login := range logins {
		if from, ok := l.exchange.findLender(func(each lender) bool { return each.login == login }); ok {
			l.borrow(from)
		} else { // the backup line may have a new login and the same number
			l.borrowBackup()
		}
	}
}

// reviewLoans keeps the line's loans in step with its window and its calls.
func (l *Line) reviewLoans() {
	if l.stopped || l.window.Backup || len(l.lenders) == 0 {
		return
	}
	l.exchange.options.Store.Delete(LoanBucket, l.id)
	for _, each := range l.lenders {
		l.exchange.loans.stopExpecting(each.id, l)
	}
	if l.callless() {
		l.returnLenders()
	}
}

func (l *Line) returnLenders() {
	for _, each := range l.lenders {
		l.exchange.loans.end(each.id, l)
		if returned, ok := l.exchange.LineByID(each.id); ok {
			returned.mailbox.post(returned.closeFormerAccounts)
		}
	}
	l.lenders = nil
}

package exchange

import (
	"slices"
	"sync"
)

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
	lender := l.config.Backup
	if lender == "" {
		return ""
	}
	if !slices.Contains(l.lenders, lender) {
		l.lenders = append(l.lenders, lender)
	}
	l.exchange.loans.begin(lender, l)
	return lender
}

// reviewLoans keeps the line's loans in step with its window and its calls.
func (l *Line) reviewLoans() {
	switch {
	case l.stopped:
	case l.window.Backup && len(l.lenders) == 0: // the window was restored
		l.borrowBackup()
	case l.window.Backup:
	case l.callless():
		l.returnLenders()
	default:
		for _, lender := range l.lenders {
			l.exchange.loans.stopExpecting(lender, l)
		}
	}
}

func (l *Line) returnLenders() {
	for _, lender := range l.lenders {
		l.exchange.loans.end(lender, l)
	}
	l.lenders = nil
}

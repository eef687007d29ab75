// Package contactid reports to machines over a call: Ademco Contact ID
// (SIA DC-05), and plain strings of DTMF keys.
package contactid

import (
	"cmp"
	"fmt"
	"strings"
)

// Qualifier says what happened to an event.
type Qualifier int

// The qualifiers.
const (
	New        Qualifier = 1
	Restored   Qualifier = 3
	Continuing Qualifier = 6
)

const (
	messageType = "18"
	// digits and keys list the values 1 to 15, as written and as sent.
	digits = "1234567890BCDEF"
	keys   = "1234567890*#ABC"
)

// Message is one event at one account.
type Message struct {
	Account   string    // four of 0-9 and B-F
	Qualifier Qualifier // New if zero
	Event     int       // such as 110 for fire
	Partition int       // 0 for none
	Zone      int       // 0 for none
}

// Validate names the first field that cannot be sent.
func (m Message) Validate() error {
	switch {
	case len(m.Account) != 4 || strings.Trim(m.Account, digits+"bcdef") != "":
		return fmt.Errorf("the account %q is not four of 0-9 and B-F", m.Account)
	case m.Qualifier != 0 && m.Qualifier != New && m.Qualifier != Restored && m.Qualifier != Continuing:
		return fmt.Errorf("the qualifier %d is not 1, 3 or 6", m.Qualifier)
	case m.Event < 100 || m.Event > 999:
		return fmt.Errorf("the event %d is not from 100 to 999", m.Event)
	case m.Partition < 0 || m.Partition > 99:
		return fmt.Errorf("the partition %d is not from 0 to 99", m.Partition)
	case m.Zone < 0 || m.Zone > 999:
		return fmt.Errorf("the zone %d is not from 0 to 999", m.Zone)
	}
	return nil
}

// keys returns a valid message's 16 keys. The last makes their values add up
// to a multiple of 15.
func (m Message) keys() string {
	written := fmt.Sprintf("%s%s%d%03d%02d%03d",
		strings.ToUpper(m.Account), messageType, cmp.Or(m.Qualifier, New), m.Event, m.Partition, m.Zone)
	var sent []byte
	sum := 0
	for _, digit := range written {
		i := strings.IndexRune(digits, digit)
		sent, sum = append(sent, keys[i]), sum+i+1
	}
	checksum := len(keys) - sum%len(keys)
	return string(append(sent, keys[checksum-1]))
}

package sip

// Reregister registers the account again now, for when another agent may have
// displaced its binding. It does nothing for a trunk.
func (acc *Account) Reregister() {
	acc.agent.queue.post(func() {
		if r := acc.registration; r != nil && !acc.closed && r.pending == nil && !r.queued && r.failures == 0 {
			r.attempt()
		}
	})
}

// Package virtual stands in for the network, the clock and the disk in tests
// that run under [testing/synctest], where a minute passes in milliseconds.
//
// A [Network] joins [Host] machines, which sip, media and the adapter take in
// place of the operating system, and which carry HTTP over streams. A [Loop] lets
// one goroutine play everybody around the adapter, such as a [Peer]. A [Disk]
// outlives a power cut.
package virtual

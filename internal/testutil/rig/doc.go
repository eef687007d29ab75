// Package rig starts a whole adapter from YAML text, with all that surrounds it:
// a stand-in centre that is also a registrar, analog telephones on their
// WebSockets, SIP phones and an HTTP client.
//
//	func TestCallbackReachesALiftedPhone(t *testing.T) {
//		rig.Run(t, rig.Lobby+"\n    ports: [{name: red}]", func(t *testing.T, r *rig.Rig) {
//			red := r.Attach("red", false)
//			red.PickUp()
//			red.Keys("119")
//			r.AnswerNext("119").HangUp()
//			r.Await(exchange.CallEnded, "")
//			r.Converse(r.CallFrom("119"), red)
//		})
//	}
//
// [Run] uses the virtual network, clock and disk, where waiting costs nothing and
// a goroutine that outlives the test fails it. [StartReal] gives the same rig on
// loopback sockets in real time, for tests of sockets, files and other programs.
//
// Methods that wait fail the test after [Patience], and belong to its goroutine.
package rig

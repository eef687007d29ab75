// Package media carries telephone audio: G.711 over RTP, mixing, DTMF and WAV
// files, paced by one shared 20 ms clock. All audio is 16-bit mono at 8 kHz,
// and moving it allocates nothing.
//
// A [Party] is one end of a conversation and a [Room] joins parties. A [Stream]
// connects a party to the network:
//
//	party := media.NewParty(clock, stream) // what the party hears is sent
//	stream.Receive(party)                  // what arrives is its voice
//	party.Join(room)
//
// # Locks
//
// A [Sink], a [Ticker] and a done callback are never called under a lock that
// the control methods of Party, Room or Clock take. Each may therefore take its
// owner's lock, and the owner may call Join, Leave, Mute, Play, Close, Add and
// Remove while it holds that lock. The price is that a frame or tick already
// on its way may still arrive just after Leave, Close or Remove returns.
//
// Party.WriteFrame may call the other party's ear at once, so its caller must
// not hold a lock that an ear takes. A [Source] is filled under a lock and must
// not call back into this package's parties or rooms.
//
// The full order is: owners' locks, Party, Room, a stream's own locks, Clock.
// [Hooks] are called under none of this package's locks.
package media

// Package sip connects telephone lines to a SIP network: registration, calls
// in both directions, and the negotiation of their G.711 audio. It carries no
// audio itself. Parsing and transactions come from sipgo.
//
// An [Agent] owns its sockets and any number of [Account] values, each of which
// places and takes [Call] values. Every method may be called from any
// goroutine, including from a callback, and only [Agent.Close] waits.
//
// All the state of an agent belongs to one serial queue. Messages, timers and
// method calls take turns on it, which is what keeps a call's messages in wire
// order. Callbacks run on it too, so they must not block.
package sip

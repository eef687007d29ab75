// Package simulation runs the real adapter on virtual time, among seeded faults.
// It consists of tests; docs/simulation.md says how to run and read them.
package simulation

//go:build !linux

package testenv

import "os/exec"

// Tether does nothing here: only Linux tells a program that its parent has died.
func Tether(*exec.Cmd) (sweep func()) { return func() {} }

package config

import (
	"cmp"
	"slices"
	"time"
)

// SRTP says whether audio is encrypted.
type SRTP string

// The uses of SRTP.
const (
	SRTPOff      SRTP = "off"
	SRTPOptional SRTP = "optional"
	SRTPRequired SRTP = "required"
)

// Choices lists the uses of SRTP.
func (SRTP) Choices() []string { return choices(SRTPOff, SRTPOptional, SRTPRequired) }

// DTMF is the way digits are sent.
type DTMF string

// The ways to send digits.
const (
	DTMFAuto   DTMF = "auto"
	DTMFInBand DTMF = "inband"
	DTMFInfo   DTMF = "info"
)

// Choices lists the ways to send digits.
func (DTMF) Choices() []string { return choices(DTMFAuto, DTMFInBand, DTMFInfo) }

// Codec is an audio encoding.
type Codec string

// The codecs.
const (
	CodecPCMU Codec = "pcmu"
	CodecPCMA Codec = "pcma"
)

// Choices lists the codecs.
func (Codec) Choices() []string { return choices(CodecPCMU, CodecPCMA) }

// Profile names a set of defaults for one kind of server.
type Profile string

// The profiles.
const (
	ProfileStandard Profile = "standard"
	ProfileHikari   Profile = "hikari"
)

// Choices lists the profiles.
func (Profile) Choices() []string { return choices(ProfileStandard, ProfileHikari) }

var profiles = map[Profile]struct {
	codecs       []Codec
	dtmf         DTMF
	sessionTimer time.Duration
}{
	ProfileStandard: {[]Codec{CodecPCMU, CodecPCMA}, DTMFAuto, 0},
	ProfileHikari:   {[]Codec{CodecPCMU}, DTMFInBand, 300 * time.Second},
}

const minSessionTimer = 90 * time.Second // RFC 4028, section 4

// applyProfile fills in what the line's own keys leave open.
func (l *Line) applyProfile(r *reader, path string) {
	profile := profiles[l.Profile]
	l.DTMF = cmp.Or(l.DTMF, profile.dtmf)
	l.SessionTimer = cmp.Or(l.SessionTimer, &profile.sessionTimer)
	if l.Codecs = slices.Compact(l.Codecs); l.Codecs == nil {
		l.Codecs = slices.Clone(profile.codecs)
	}
	if timer := *l.SessionTimer; timer > 0 && timer < minSessionTimer {
		r.fail(path+".session_timer", "must be 90s or more, or 0s to ask for none")
	}
}

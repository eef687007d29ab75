package sip

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/pion/sdp/v3"
)

const (
	pcmu           = "PCMU"
	pcma           = "PCMA"
	telephoneEvent = "TELEPHONE-EVENT"

	plainProfile  = "RTP/AVP"
	secureProfile = "RTP/SAVP"

	// maxStreams bounds the m= lines of a description.
	maxStreams = 16
)

type codec struct {
	name        string
	payloadType uint8
}

// description is one side's account of the audio stream.
type description struct {
	addr            netip.AddrPort
	codecs          []codec // G.711 only, best first, never empty
	eventType       uint8
	sends, receives bool
	profile         string
	keys            []sdesKey // those that we can use, best first
	// The streams that we decline keep their places around the audio.
	before, after []sdp.MediaName
}

func (d description) secure() bool { return strings.HasPrefix(d.profile, secureProfile) }

// parseDescription finds the first stream that we can use.
func parseDescription(body []byte, dialect Dialect) (description, error) {
	shared, streams := splitSections(string(body))
	if len(streams) > maxStreams {
		return description{}, fmt.Errorf("the description has more than %d streams", maxStreams)
	}
	names := make([]sdp.MediaName, len(streams))
	for i, stream := range streams {
		if len(stream.media) < 4 {
			return description{}, errors.New("the description has an incomplete m= line")
		}
		names[i] = sdp.MediaName{Media: stream.media[0], Protos: stream.media[2:3], Formats: stream.media[3:4]}
	}
	var firstErr error
	for i, stream := range streams {
		if !strings.EqualFold(stream.media[0], "audio") {
			continue
		}
		d, err := parseAudio(shared, stream)
		if err == nil {
			err = dialect.narrow(&d)
		}
		if err == nil {
			d.before, d.after = names[:i], names[i+1:]
			return d, nil
		}
		firstErr = cmp.Or(firstErr, err)
	}
	return description{}, cmp.Or(firstErr, errors.New("the description has no audio stream"))
}

// section is what matters in the session's part of a description, or in one stream's.
type section struct {
	media      []string // the fields of m=
	host       string   // the address in c=
	attributes []string
}

// splitSections takes lines in any order and with any ending. pion would
// refuse a whole description for one misplaced line or one unknown stream.
func splitSections(body string) (shared section, streams []section) {
	current := &shared
	for line := range strings.FieldsFuncSeq(body, func(r rune) bool { return r == '\r' || r == '\n' }) {
		kind, value, _ := strings.Cut(line, "=")
		fields := strings.Fields(printable(strings.ReplaceAll(value, "\t", " ")))
		switch kind = strings.TrimSpace(kind); {
		case kind == "m":
			streams = append(streams, section{media: fields})
			current = &streams[len(streams)-1]
		case kind == "c" && len(fields) >= 3:
			current.host, _, _ = strings.Cut(fields[2], "/")
		case kind == "a" && len(fields) > 0:
			current.attributes = append(current.attributes, strings.Join(fields, " "))
		}
	}
	return shared, streams
}

// parseAudio has pion read one stream, restated in strict form.
func parseAudio(shared, stream section) (description, error) {
	profile := strings.ToUpper(stream.media[2])
	if base := strings.TrimSuffix(profile, "F"); base != plainProfile && base != secureProfile { // feedback is optional
		return description{}, fmt.Errorf("the audio uses %s, not RTP/AVP or RTP/SAVP", clip(profile))
	}
	lines := []string{"v=0", "o=- 0 0 IN IP4 127.0.0.1", "s=-", "t=0 0",
		"m=audio " + stream.media[1] + " RTP/AVP " + strings.Join(stream.media[3:], " ")}
	for _, attribute := range slices.Concat(shared.attributes, stream.attributes) {
		lines = append(lines, "a="+attribute)
	}
	var parsed sdp.SessionDescription
	if err := parsed.UnmarshalString(strings.Join(lines, "\r\n") + "\r\n"); err != nil || len(parsed.MediaDescriptions) != 1 {
		return description{}, errors.New("the audio stream is malformed")
	}
	audio := parsed.MediaDescriptions[0]
	port := audio.MediaName.Port.Value
	if port <= 0 || port > 0xffff {
		return description{}, errors.New("the audio stream is disabled")
	}
	ip, err := netip.ParseAddr(strings.Trim(cmp.Or(stream.host, shared.host), "[]"))
	if err != nil || ip.IsMulticast() {
		return description{}, errors.New("the audio stream has no unicast IP address")
	}
	d := description{addr: netip.AddrPortFrom(ip.Unmap(), uint16(port)), profile: profile}
	d.readKeys(audio)
	d.readDirection(audio)
	d.readFormats(audio)
	if len(d.codecs) == 0 {
		return description{}, fmt.Errorf("no G.711 among payload types %s", clip(strings.Join(audio.MediaName.Formats, " ")))
	}
	return d, nil
}

func (d *description) readKeys(audio *sdp.MediaDescription) {
	for _, attribute := range audio.Attributes {
		if key, ok := parseKey(attribute.Value); ok && strings.EqualFold(attribute.Key, "crypto") {
			d.keys = append(d.keys, key)
		}
	}
}

func (d *description) readDirection(audio *sdp.MediaDescription) {
	d.sends, d.receives = true, true
	for _, attribute := range audio.Attributes {
		if direction, err := sdp.NewDirection(strings.ToLower(attribute.Key)); err == nil {
			d.sends = direction == sdp.DirectionSendRecv || direction == sdp.DirectionSendOnly
			d.receives = direction == sdp.DirectionSendRecv || direction == sdp.DirectionRecvOnly
		}
	}
	if d.addr.Addr().IsUnspecified() { // hold, as RFC 2543 had it
		d.receives = false
	}
}

func (d *description) readFormats(audio *sdp.MediaDescription) {
	encodings := map[string]string{"0": pcmu + "/8000", "8": pcma + "/8000"}
	for _, attribute := range audio.Attributes {
		if strings.EqualFold(attribute.Key, "rtpmap") {
			format, encoding, _ := strings.Cut(strings.TrimSpace(attribute.Value), " ")
			encodings[format] = strings.ToUpper(encoding)
		}
	}
	for _, format := range audio.MediaName.Formats {
		payloadType, err := strconv.ParseUint(format, 10, 7)
		if err != nil {
			continue
		}
		switch name := strings.TrimSuffix(strings.TrimSuffix(encodings[format], "/1"), "/8000"); name {
		case pcmu, pcma:
			d.codecs = append(d.codecs, codec{name, uint8(payloadType)})
		case telephoneEvent:
			d.eventType = cmp.Or(d.eventType, uint8(payloadType))
		}
	}
}

func (d description) direction() sdp.Direction {
	switch {
	case d.sends && d.receives:
		return sdp.DirectionSendRecv
	case d.sends:
		return sdp.DirectionSendOnly
	case d.receives:
		return sdp.DirectionRecvOnly
	}
	return sdp.DirectionInactive
}

func (d description) audio() *sdp.MediaDescription {
	audio := &sdp.MediaDescription{MediaName: sdp.MediaName{
		Media: "audio", Port: sdp.RangedPort{Value: int(d.addr.Port())}, Protos: strings.Split(d.profile, "/"),
	}}
	for _, c := range d.codecs {
		audio.WithCodec(c.payloadType, c.name, 8000, 0, "")
	}
	if d.eventType != 0 {
		audio.WithCodec(d.eventType, "telephone-event", 8000, 0, "0-15") // 16, flash, makes some peers hang up
	}
	for _, key := range d.keys {
		audio.WithValueAttribute("crypto", key.attribute())
	}
	return audio.WithValueAttribute("ptime", "20").WithPropertyAttribute(d.direction().String())
}

func (d description) marshal(id, version uint64) []byte {
	host, family := d.addr.Addr().String(), "IP4"
	if d.addr.Addr().Is6() {
		family = "IP6"
	}
	doc := sdp.SessionDescription{
		Origin: sdp.Origin{
			Username: "-", SessionID: id, SessionVersion: version, NetworkType: "IN", AddressType: family, UnicastAddress: host,
		},
		SessionName:           "-",
		ConnectionInformation: &sdp.ConnectionInformation{NetworkType: "IN", AddressType: family, Address: &sdp.Address{Address: host}},
		TimeDescriptions:      []sdp.TimeDescription{{}},
	}
	for _, name := range d.before {
		doc.WithMedia(&sdp.MediaDescription{MediaName: name})
	}
	doc.WithMedia(d.audio())
	for _, name := range d.after {
		doc.WithMedia(&sdp.MediaDescription{MediaName: name})
	}
	body, _ := doc.Marshal() // it has no way to fail
	return body
}

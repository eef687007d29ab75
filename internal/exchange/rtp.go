package exchange

import (
	"github.com/ata/ata/media"
	"github.com/ata/ata/sip"
)

// rtpAudio is the audio of one SIP call: its stream, as a party to a room.
type rtpAudio struct {
	stream *media.Stream
	party  *media.Party
}

func openRTP(options Options) (*rtpAudio, error) {
	stream, err := options.RTP.Open()
	if err != nil {
		return nil, err
	}
	party := media.NewParty(options.Clock, stream)
	stream.Receive(party)
	return &rtpAudio{stream, party}, nil
}

func (a *rtpAudio) port() uint16 { return a.stream.Port() }

func (a *rtpAudio) configure(agreed sip.Media) { a.stream.Configure(StreamConfig(agreed)) }

func (a *rtpAudio) close() {
	a.party.Close()
	a.stream.Close()
}

// StreamConfig turns the result of an offer and answer into a stream's settings.
func StreamConfig(agreed sip.Media) media.StreamConfig {
	codec := media.PCMU
	if agreed.Codec == "PCMA" {
		codec = media.PCMA
	}
	return media.StreamConfig{
		Remote: agreed.Remote, Codec: codec, PayloadType: agreed.PayloadType, EventType: agreed.EventType,
		Send: agreed.Send, Receive: agreed.Receive,
	}
}

package media

import (
	"fmt"
	"math/rand/v2"
	"net/netip"
	"time"

	"github.com/pion/rtcp"
)

const (
	// meanReportInterval is RFC 3550's minimum, which two parties always get.
	meanReportInterval = 5 * time.Second
	maxReportSize      = 1500
	ntpEpochOffset     = 2208988800 // seconds from 1900 to 1970
)

// reportInterval is random, so that calls that began together report apart.
func reportInterval() time.Duration { return meanReportInterval/2 + rand.N(meanReportInterval) }

func ntpTime(t time.Time) uint64 {
	return uint64(t.Unix()+ntpEpochOffset)<<32 | uint64(t.Nanosecond())<<32/uint64(time.Second)
}

// compound returns a sender report, or a receiver report if nothing has been
// sent since the last, followed by the CNAME that must go with it.
func (s *sender) compound(blocks []rtcp.ReceptionReport, now time.Time) ([]byte, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	ssrc := s.header.SSRC
	var report rtcp.Packet = &rtcp.ReceiverReport{SSRC: ssrc, Reports: blocks}
	if s.sent != s.reported {
		report = &rtcp.SenderReport{
			SSRC:        ssrc,
			NTPTime:     ntpTime(now),
			RTPTime:     s.header.Timestamp + uint32(now.Sub(s.due)/sampleTime),
			PacketCount: uint32(s.sent),
			OctetCount:  s.octets,
			Reports:     blocks,
		}
	}
	s.reported = s.sent
	packet, err := rtcp.Marshal([]rtcp.Packet{report, rtcp.NewCNAMESourceDescription(ssrc, fmt.Sprintf("%08x", ssrc))})
	if err != nil {
		return nil, err
	}
	return s.cipher.apply(sealRTCP, s.config.Suite, s.config.LocalKey, packet)
}

// acceptReport reads RTCP from either port, and reports whether it was the far end's.
func (r *receiver) acceptReport(datagram []byte, from netip.AddrPort) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	from = unmapped(from)
	if from.Addr() != r.peer().Addr() {
		return false
	}
	datagram, err := r.cipher.apply(openRTCP, r.config.Suite, r.config.RemoteKey, datagram)
	if err != nil {
		return false
	}
	// Only the first of a compound packet matters, and the rest may be anything.
	var header rtcp.Header
	if header.Unmarshal(datagram) != nil || 4*(int(header.Length)+1) > len(datagram) {
		return false
	}
	packets, err := rtcp.Unmarshal(datagram[:4*(int(header.Length)+1)])
	if err != nil {
		return false
	}
	now := time.Now()
	switch report := packets[0].(type) {
	case *rtcp.SenderReport:
		if report.SSRC == r.reception.ssrc {
			r.reception.senderReport, r.reception.senderReportAt = uint32(report.NTPTime>>16), now
			r.reportsFrom = from
		}
	case *rtcp.ReceiverReport:
		if report.SSRC == r.reception.ssrc {
			r.reportsFrom = from
		}
	default:
		return false
	}
	r.watchdog.heard = now
	return true
}

// nextReport returns what to report and where, unless there is nowhere.
func (r *receiver) nextReport(now time.Time) (blocks []rtcp.ReceptionReport, to netip.AddrPort, ok bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	peer := r.peer()
	to = netip.AddrPortFrom(peer.Addr(), peer.Port()+1)
	if peer != r.config.Remote {
		// A NAT maps the two ports separately, so the next one may be another's.
		to = r.reportsFrom
	}
	return r.reception.blocks(now), to, reachable(r.config.Remote) && reachable(to)
}

func (s *Stream) sendReport() {
	now := time.Now()
	if blocks, to, ok := s.receiver.nextReport(now); ok {
		if packet, err := s.sender.compound(blocks, now); err == nil {
			_, _ = s.control.WriteToUDPAddrPort(packet, to) // a call does not depend on its reports
		}
	}
}

// reportReader serves the RTCP port.
func (s *Stream) reportReader() reader {
	due := time.Now().Add(reportInterval() / 2)
	return reader{
		size:   maxReportSize,
		accept: func(datagram []byte, from netip.AddrPort) { s.receiver.acceptReport(datagram, from) },
		due:    func() time.Time { return due },
		expire: func() {
			s.sendReport()
			due = time.Now().Add(reportInterval())
		},
	}
}

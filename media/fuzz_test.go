package media

import "testing"

func FuzzReport(f *testing.F) {
	f.Add([]byte{0x80, 201, 0, 1, 1, 2, 3, 4})
	f.Add(append([]byte{0x81, 200, 0, 12}, make([]byte, 48)...))
	f.Fuzz(func(t *testing.T, datagram []byte) {
		s, _ := socketless(stoppedClock(), new(wire), receiveEvents)
		if s.receiver.acceptReport(datagram, remote) && datagram[0]>>6 != 2 {
			t.Error("accepted what is not RTCP version 2")
		}
	})
}

func FuzzSRTPWithoutTheKey(f *testing.F) {
	f.Add(numbered(1, 1))
	f.Add(append([]byte{0x80, 201, 0, 1, 1, 2, 3, 4, 0x80}, make([]byte, 13)...))
	f.Add(append([]byte{0x80, 201, 0, 1, 1, 2, 3, 4}, make([]byte, 14)...))
	f.Fuzz(func(t *testing.T, datagram []byte) {
		for _, open := range []protection{openRTP, openRTCP} {
			if _, err := new(cipher).apply(open, "AES_CM_128_HMAC_SHA1_80", masterKey, datagram); err == nil {
				t.Error("accepted a packet that the key did not seal")
			}
		}
	})
}

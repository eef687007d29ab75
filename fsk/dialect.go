package fsk

// btLongestLead lies between BT's 55 to 90 marks and the 180 that ETSI usually
// has.
const btLongestLead = 130

// soundsBritish tells BT from ETSI, whose modem and frame it shares. BT has a
// short lead and states the call's type. ETSI may do either, but seldom both.
func soundsBritish(d Decoded) bool {
	var v values
	lead := float64(d.End-d.Start)/bitSamples - float64(len(d.Bytes)*characterBits)
	return lead < btLongestLead && v.read(d.Bytes[2:len(d.Bytes)-1]) && v[codeCallType] != nil
}

package fsk

// crcTable holds x^16 + x^12 + x^5 + 1 applied to each byte, low bit first.
var crcTable = func() (table [256]uint16) {
	for i := range table {
		crc := uint16(i)
		for range 8 {
			crc = crc>>1 ^ crc&1*0x8408
		}
		table[i] = crc
	}
	return table
}()

// crc16 is CRC-16/KERMIT. Data followed by its CRC, low byte first, gives 0.
func crc16(data []byte) (crc uint16) {
	for _, b := range data {
		crc = crc>>8 ^ crcTable[byte(crc)^b]
	}
	return crc
}

package sip

import (
	"crypto/rand"
	"encoding/base64"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// masterKeySize is a 128-bit key and a 112-bit salt, in bytes.
const masterKeySize = 30

// suites are the SRTP suites that we speak, best first.
var suites = [...]string{"AES_CM_128_HMAC_SHA1_80", "AES_CM_128_HMAC_SHA1_32"}

// sdesKey is one a=crypto line (RFC 4568).
type sdesKey struct {
	tag    uint64
	suite  string
	master string
}

func newMasterKey() string {
	key := make([]byte, masterKeySize)
	_, _ = rand.Read(key) // it has no way to fail
	return string(key)
}

func (k sdesKey) attribute() string {
	return fmt.Sprintf("%d %s inline:%s", k.tag, k.suite, base64.StdEncoding.EncodeToString([]byte(k.master)))
}

// parseKey reads the value of a=crypto, and reports whether we can use it.
func parseKey(value string) (sdesKey, bool) {
	fields := strings.Fields(value)
	if len(fields) < 3 || slices.ContainsFunc(fields[3:], changesProtection) {
		return sdesKey{}, false
	}
	tag, err := strconv.ParseUint(fields[0], 10, 32)
	suite := strings.ToUpper(fields[1])
	method, info, _ := strings.Cut(fields[2], ":")
	// A second colon is an MKI, which would add a field to every packet.
	if err != nil || !slices.Contains(suites[:], suite) || !strings.EqualFold(method, "inline") || strings.Contains(info, ":") {
		return sdesKey{}, false
	}
	encoded, _, _ := strings.Cut(info, "|") // no call outlasts a key's lifetime
	master, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(encoded, "="))
	return sdesKey{tag, suite, string(master)}, err == nil && len(master) == masterKeySize
}

// changesProtection reports whether a session parameter is unsafe to ignore.
func changesProtection(param string) bool {
	param = strings.ToUpper(param)
	return !strings.HasPrefix(param, "-") && !strings.HasPrefix(param, "WSH=") && param != "KDR=0"
}

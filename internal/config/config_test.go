package config

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log/slog"
	"net/netip"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
)

// minimal has four lines, and ends inside its first telephone line.
const minimal = "lines:\n  - name: lobby\n    number: 0120123456\n    server: pbx.example.net\n"

func mustParse(t *testing.T, text, dir string) *Config {
	t.Helper()
	cfg, err := Parse([]byte(text), dir)
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

func TestDefaults(t *testing.T) {
	want := &Config{
		Region: RegionJP, StateDir: "state", ShutdownWait: 5 * time.Minute,
		SIP:  SIP{Listen: netip.MustParseAddrPort("0.0.0.0:5060")},
		RTP:  RTP{PortRange{20000, 29999}, 5 * time.Minute},
		HTTP: HTTP{Listen: netip.MustParseAddrPort("127.0.0.1:8080")},
		Lines: []Line{{
			Name: "lobby", Number: "0120123456", Server: "pbx.example.net", Username: "0120123456", Register: true, Channels: 2,
			Expires: 5 * time.Minute, KeepAlive: 25 * time.Second,
			Transport: TransportUDP, Profile: ProfileStandard, Codecs: []Codec{CodecPCMU, CodecPCMA}, DTMF: DTMFAuto, SessionTimer: new(time.Duration), SRTP: SRTPOff,
			Ports:   []Port{{Name: "red", Type: PortAnalog, Role: RoleGeneral, Callbacks: true, CallWaiting: true, HandsFreeGain: 12, CallerIDFormat: FormatMDMF, SRTP: SRTPOff, DTMF: DTMFAuto}},
			Forward: Forward{After: 20 * time.Second},
			Emergency: Emergency{Numbers: Numbers{"119", "110", "118"}, Preempt: true, Callback: Callback{
				Window: 30 * time.Minute, Strategy: StrategyDirect, Accept: AcceptAny, RingOthers: 30 * time.Second, Connect: ConnectAll,
			}},
		}},
	}
	text := "http:\n  token:   # generated\nsip:\n" + minimal + "    ports: [{name: red}]\n"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	for name, text := range map[string]string{
		"plain": text, "mark": "\ufeff" + text, "UTF-16": utf16, "CRLF": strings.ReplaceAll(text, "\n", "\r\n"),
		"markers":    "---\n" + text + "---\n",
		"capitals":   "Region: JP\n" + text + "    REGISTER: Yes\n",
		"full width": strings.Replace(text, "0120123456", "（０１２０）１２３－４５６", 1),
	} {
		if got := mustParse(t, text, "."); !reflect.DeepEqual(got, want) {
			t.Errorf("%s:\n got %+v\nwant %+v", name, got, want)
		}
	}
}

func TestValuesArriveAsWritten(t *testing.T) {
	for _, password := range []string{"0123", "1e3", "12.50", "0x1F", "1_000", "true", "2026-01-02", "123456789012345678901234", "a#b", "$a"} {
		if got := mustParse(t, minimal+"    password: "+password, ".").Lines[0].Password; string(got) != password {
			t.Errorf("%s became %s", password, string(got))
		}
	}
	t.Setenv("ATA_TEST_SECRET", "a: #b")
	cfg := mustParse(t, "rtp: {ports: any}\nsip: {listen: ':0'}\n"+minimal+`    password: ${ATA_TEST_SECRET}$${x}
    channels: 010
    register: off
    trust: [192.0.2.7, 198.51.100.9/24]
    emergency: {prefix: 0, numbers: 010, callback: {from: [0570, +81 3-1234], ring_others: 0s}}`, ".")
	l := cfg.Lines[0]
	got := fmt.Sprintln(cfg.RTP.Ports, cfg.SIP.Listen, string(l.Password), l.Channels, l.Register, l.Trust,
		l.Emergency.Prefix, l.Emergency.Numbers, l.Emergency.Callback.From, l.Emergency.Callback.RingOthers)
	if want := "{0 0} 0.0.0.0:0 a: #b${x} 10 false [192.0.2.7/32 198.51.100.0/24] 0 [010] [0570 +8131234] 0s\n"; got != want {
		t.Errorf("\n got %swant %s", got, want)
	}
}

func TestServerForms(t *testing.T) {
	for text, want := range map[string]string{
		"pbx:5070":                   "pbx:5070 udp",
		"sip:5070":                   "sip:5070 udp",
		"SIP:pbx":                    "pbx udp",
		"sips:pbx:5071":              "pbx:5071 tls",
		"sips:pbx;transport=tcp":     "pbx tls",
		"<sip:pbx;transport=TCP;lr>": "pbx tcp",
		"2001:db8::1":                "[2001:db8::1] udp",
		"sip:[2001:db8::1]:5070":     "[2001:db8::1]:5070 udp",
	} {
		l := mustParse(t, strings.Replace(minimal, "pbx.example.net", text, 1), ".").Lines[0]
		if got := l.Server + " " + string(l.Transport); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestKeysOverrideTheProfile(t *testing.T) {
	for keys, want := range map[string]string{
		"":                         "[pcmu] inband 5m0s",
		"    dtmf: auto":           "[pcmu] auto 5m0s",
		"    session_timer: 0s":    "[pcmu] inband 0s",
		"    codecs: [PCMA, PCMU]": "[pcma pcmu] inband 5m0s",
	} {
		l := mustParse(t, minimal+"    profile: hikari\n"+keys, ".").Lines[0]
		if got := fmt.Sprintf("%v %v %v", l.Codecs, l.DTMF, l.SessionTimer); got != want {
			t.Errorf("%q: got %s, want %s", keys, got, want)
		}
	}
}

const merging = "x-pbx: &pbx {server: a, channels: 5}\nlines:\n  - {<<: *pbx, name: a, number: 1}\n  - {channels: 7, <<: [*pbx], name: b, number: 2}\n"

func TestMerges(t *testing.T) {
	if l := mustParse(t, merging, ".").Lines; l[0].Channels != 5 || l[1].Channels != 7 || l[1].Server != "a" {
		t.Errorf("got %+v", l)
	}
}

var mistakes = map[string]string{
	"":                                       "1: lines: is required",
	"hello":                                  `1: expected "key: value"`,
	"lines: []":                              "1: lines: has 0 items",
	"lines: {name: a}":                       "1: lines: expected a list",
	"lines:\n  - name: a\n    number: 1":     "2: lines[0].server: is required",
	"lines: [&a {<<: *a}]":                   "1: lines[0]: merges are nested",
	minimal + "    pasword:":                 "5: lines[0].pasword: unknown key",
	minimal + "    Name: b":                  "5: lines[0].name: is already set on line 2",
	minimal + "    channels: 1.9":            `5: lines[0].channels: "1.9" is not a whole number`,
	minimal + "    channels: 70000":          `5: lines[0].channels: "70000" is outside the range 1 to 10000`,
	minimal + "    channels:":                "5: lines[0].channels: has no value",
	minimal + "    register: 2":              `5: lines[0].register: "2" is not true or false`,
	minimal + "    password: #hunter2":       "5: lines[0].password: # starts a comment",
	minimal + "    password: hunter2 #1":     "5: lines[0].password: # starts a comment",
	minimal + "    password: !hunter2":       "5: lines[0].password: a value that starts with !",
	minimal + "    password: &hunter2":       "5: lines[0].password: a value that starts with !",
	minimal + "    password: *hunter2":       "5: an alias names no anchor",
	minimal + "    password: @hunter2":       "5: found character",
	minimal + "    password: null":           "5: lines[0].password: YAML reads this as no value",
	minimal + `    password: "hunter2\r\n"`:  "5: lines[0].password: the value holds a line break",
	minimal + "    password: ${ATA_NOT_SET}": "5: lines[0].password: the environment variable ATA_NOT_SET is not set",
	minimal + "    trust:\n      - nowhere":  `6: lines[0].trust[0]: "nowhere" is not a network`,
	minimal + "# caf\xe9s":                   "5: this is not UTF-8",
	minimal + "---\nregion: jp":              "5: a second document",
	minimal + "region: mars":                 `5: region: "mars" is not one of: jp`,
	minimal + "rtp: {ports: 1-70000}":        `5: rtp.ports: "1-70000" is not a rising range`,

	minimal + "    ports: [{name: a/b}]":                  `5: lines[0].ports[0].name: "a/b" is not a name`,
	minimal + "    ports: [{name: a},\n      {name: A}]":  "6: lines[0].ports[1].name: the same port name is already used on line 5",
	minimal + "  - {name: b, number: 2, server: 'ftp:b'}": `5: lines[1].server: "ftp:b" is not a host`,
	minimal + "    emergency: {callback: {window: 30}}":   `5: lines[0].emergency.callback.window: "30" is not a duration`,
	minimal + "    emergency: {report: {to: 0355550119}}": "5: lines[0].emergency.report.message: is required",

	minimal + "    ports: [{name: a, type: sip}]":         "5: lines[0].ports[0].password: is required for a SIP phone",
	minimal + "    ports: [{name: a, auto_answer: on}]":   `5: lines[0].ports[0].auto_answer: is for ports with "type: sip"`,
	minimal + "    keepalive: 5ms":                        "5: lines[0].keepalive: must be 1s or more",
	minimal + "    session_timer: 30s":                    "5: lines[0].session_timer: must be 90s or more",
	minimal + "    codecs: [g729]":                        `5: lines[0].codecs[0]: "g729" is not one of: pcmu, pcma`,
	minimal + "    transport: udp\n    proxy: sips:edge":  "6: lines[0].proxy: asks for tls, but the line's transport is udp",
	minimal + "    backup: sip:b;transport=ws":            `5: lines[0].backup: "sip:b;transport=ws" has a parameter`,
	minimal + "    tls: {server_name: pbx}":               "5: lines[0].tls: has no effect over udp",
	minimal + "    transport: tls\n    tls: {ca: no.pem}": "6: lines[0].tls.ca: cannot read no.pem",
	minimal + "    transport: tls\n    tls: {ca: tls.go}": "6: lines[0].tls.ca: tls.go holds no PEM certificate",
	minimal + "sip: {tls: {cert: tls.go}}":                "5: sip.tls.key: is required",
	minimal + "sip: {tls: {cert: tls.go, key: tls.go}}":   "5: sip.tls: cert and key are not",
}

func TestMistakesNameLineAndKey(t *testing.T) {
	for text, want := range mistakes {
		_, err := Parse([]byte(text), ".")
		if got := fmt.Sprint(err); !strings.HasPrefix(got, "config:"+want) || strings.Contains(got, "hunter2") {
			t.Errorf("%q:\n got %s\nwant config:%s", text, got, want)
		}
	}
}

func TestMistakesAreReportedTogether(t *testing.T) {
	_, err := Parse([]byte("colour: red\n"+minimal+"    channels: x\n  - {name: lobby, number: y, server: z}\nregion: 1"), ".")
	got := regexp.MustCompile(`(?m)^config:\d+: \S+`).FindAllString(fmt.Sprint(err), -1)
	want := []string{"config:1: colour:", "config:6: lines[0].channels:", "config:7: lines[1].number:", "config:7: lines[1].name:", "config:8: region:"}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got\n%v", err)
	}
}

func TestLimits(t *testing.T) {
	bomb := "x-0: &a0 {}\n"
	for i := range 12 {
		bomb += fmt.Sprintf("x-%d: &a%[1]d {<<: [%s]}\n", i+1, strings.Repeat(fmt.Sprintf("*a%d,", i), 10))
	}
	for want, text := range map[string]string{
		"limit of 16 MiB":   strings.Repeat("#", maxFileSize+1),
		"takes 1 to 20000":  "lines: [" + strings.Repeat("a,", 20001) + "]",
		"stopped after 100": "lines: [" + strings.Repeat("a,", 200) + "]",
		"longer than 4096":  minimal + "    password: " + strings.Repeat("a", maxText+1),
		"expands to more":   bomb + "sip: *a12",
	} {
		if _, err := Parse([]byte(text), "."); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %.200v, want %q", err, want)
		}
	}
}

func TestSecretsMaskThemselves(t *testing.T) {
	cfg := mustParse(t, minimal+"    password: hunter2", ".")
	secret := cfg.Lines[0].Password
	var out bytes.Buffer
	fmt.Fprintf(&out, "%v %+v %#v %s %q %d", cfg, cfg, cfg, secret, secret, secret)
	slog.New(slog.NewTextHandler(&out, nil)).Info("", "secret", secret, "config", cfg)
	slog.New(slog.NewJSONHandler(&out, nil)).Info("", "secret", secret, "config", cfg)
	if err := json.NewEncoder(&out).Encode(cfg); err != nil || strings.Contains(out.String(), "hunter2") {
		t.Errorf("%v: %s", err, &out)
	}
}

// TestTags checks what the compiler cannot: that every key's tags make sense.
func TestTags(t *testing.T) {
	eachSetting(schema(), "", func(s *setting, path string) {
		if s.key == "" || s.doc == "" || s.format != "" && formats[s.format] == nil {
			t.Errorf("%s lacks a key, a doc or a known format", path)
		}
		kind := s.typ.Kind()
		if counted := s.item != nil || kind == reflect.Int || kind == reflect.Int64 || kind == reflect.Float64; counted != strings.Contains(s.bounds, "..") {
			t.Errorf("%s: lists, numbers and durations need a range, and nothing else takes one", path)
		}
		if _, err := new(reader).parse(s, s.fallback); s.fallback != "" && err != nil {
			t.Errorf("%s: the default %v", path, err)
		}
	})
}

func eachSetting(s *setting, path string, visit func(*setting, string)) {
	if s.item != nil {
		eachSetting(s.item, path+"[]", visit)
	}
	for _, child := range s.children {
		visit(child, join(path, child.key))
		eachSetting(child, join(path, child.key), visit)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(minimal))
	f.Add([]byte(merging))
	saved, _ := filepath.Glob("testdata/saved/*.yaml")
	for _, file := range saved {
		data, _ := os.ReadFile(file)
		f.Add(data)
	}
	for text := range mistakes {
		f.Add([]byte(text))
	}
	dir, located := f.TempDir(), regexp.MustCompile(`^config:[1-9]\d*: `)
	f.Fuzz(func(t *testing.T, data []byte) {
		cfg, err := Parse(data, dir)
		if err != nil {
			if !located.MatchString(err.Error()) {
				t.Fatalf("an error without a line: %v", err)
			}
			return
		}
		for _, l := range cfg.Lines {
			if l.Name == "" || l.Number == "" || l.Server == "" || l.Channels < 1 || len(l.Emergency.Numbers) == 0 {
				t.Fatalf("accepted %+v", l)
			}
		}
	})
}

func BenchmarkParse10000Lines(b *testing.B) {
	text := []byte("lines:\n")
	for i := range 10000 {
		text = fmt.Appendf(text, "  - name: l%d\n    number: 03%08[1]d\n    server: pbx.example.net\n    password: p%[1]d\n"+
			"    ports:\n      - {name: red%[1]d, role: dedicated}\n      - {name: desk%[1]d, caller_id: true}\n", i)
	}
	for b.Loop() {
		if _, err := Parse(text, "."); err != nil {
			b.Fatal(err)
		}
	}
}

package config

import (
	"fmt"
	"strings"
	"testing"
)

const withPhone = minimal + "    ports: [{name: red-1}]\n"

func readWith(text, dir string, environ ...string) (*Config, error) {
	return newReader("config", dir, environ).read([]byte(text))
}

func TestOverrides(t *testing.T) {
	cfg, err := readWith(withPhone+"    password: ${ATA_NOT_SET}\n    channels: 3", ".",
		"ATA_SIP_LISTEN=127.0.0.1:5070", "ATA_LINES_LOBBY_PASSWORD=${a}, #１", "ATA_LINES_0_CHANNELS=",
		"ATA_LINES_0_PORTS_RED_1_CALLER_ID=yes", "ATA_LINES_LOBBY_EMERGENCY_CALLBACK_FROM=010, 03-1",
		"ATA_LINES_0_EMERGENCY_REPORT_REPEATS=5", "ATA_TOKEN=a", "ATA_SAMPLES=b")
	if err != nil {
		t.Fatal(err)
	}
	l := cfg.Lines[0]
	got := fmt.Sprintln(cfg.SIP.Listen, string(l.Password), l.Channels, l.Ports[0].CallerID, l.Emergency.Callback.From, l.Emergency.Report.Repeats, cfg.HTTP.Token == "")
	if want := "127.0.0.1:5070 ${a}, #１ 3 true [010 031] 5 true\n"; got != want {
		t.Errorf("\n got %swant %s", got, want)
	}
}

func TestALineFromTheEnvironmentAlone(t *testing.T) {
	cfg, err := readWith("", ".", "ATA_LINES_0_NAME=a", "ATA_LINES_0_NUMBER=01", "ATA_LINES_0_SERVER=b", "ATA_LINES_0_PORTS_0_NAME=red")
	if err != nil || cfg.Lines[0].Number != "01" || cfg.Lines[0].Ports[0].Name != "red" || cfg.Warnings != nil {
		t.Errorf("got %+v, %v", cfg, err)
	}
}

func TestStrayVariablesAreWarnedOf(t *testing.T) {
	cfg, err := readWith(withPhone, ".", "ATA_LINES_HALL_PASSWORD=hunter2", "ATA_SIP_TLS_PORT=1", "ATA_TOKEN=a", "ATA_SAMPLES=b")
	if err != nil {
		t.Fatal(err)
	}
	if w := cfg.Warnings; len(w) != 2 || !strings.Contains(w[0], "ATA_LINES_HALL_PASSWORD matches no") || cfg.SIP.TLS != nil {
		t.Errorf("got %q", w)
	}
}

func TestOnlyFilesAreOverridden(t *testing.T) {
	t.Setenv("ATA_HTTP_TOKEN", "007")
	file := writeFile(t, t.TempDir(), "ata.yaml", minimal)
	if cfg, err := Load(file); err != nil || cfg.HTTP.Token != "007" {
		t.Errorf("Load: got %+v, %v", cfg, err)
	}
	if access, err := LoadAccess(file); err != nil || access.HTTP.Token != "007" {
		t.Errorf("LoadAccess: got %+v, %v", access, err)
	}
	if mustParse(t, minimal, ".").HTTP.Token != "" {
		t.Error("Parse took the variable")
	}
}

func TestExpansionWithADefault(t *testing.T) {
	t.Setenv("ATA_TEST_SET", "a")
	t.Setenv("ATA_TEST_EMPTY", "")
	cfg := mustParse(t, minimal+"    password: ${ATA_TEST_SET:-x}${ATA_TEST_EMPTY:-b}${ATA_NOT_SET:-c:-d}${ATA_NOT_SET:-}", ".")
	if got := string(cfg.Lines[0].Password); got != "abc:-d" {
		t.Errorf("got %s", got)
	}
}

func TestSecretsFromFiles(t *testing.T) {
	dir := t.TempDir()
	for _, content := range []string{"a １", "a １\n", "\ufeffa １\r\n", "\xff\xfea\x00 \x00\x11\xff\r\x00\n\x00"} {
		writeFile(t, dir, "secret", content)
		cfg, err := readWith(withPhone+"    <<: {password: merged}\n    Password_File: secret\nhttp: {token_file: secret}", dir,
			"ATA_LINES_0_PORTS_0_PASSWORD_FILE=secret")
		if err != nil {
			t.Fatal(err)
		}
		for _, got := range []Secret{cfg.HTTP.Token, cfg.Lines[0].Password, cfg.Lines[0].Ports[0].Password} {
			if got != "a １" {
				t.Errorf("%q gave %q", content, string(got))
			}
		}
	}
}

func TestMistakesOutsideTheFile(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "empty", "\n")
	writeFile(t, dir, "two", "hunter2\nhunter2\n")
	for _, c := range []struct{ text, environ, want string }{
		{"", "ATA_SIP_LISTEN=nowhere", `sip.listen (from ATA_SIP_LISTEN): "nowhere" is not an IP address`},
		{"", "ATA_LINES_0_KEEPALIVE=1ms", "(from ATA_LINES_0_KEEPALIVE): must be 1s or more"},
		{"", "ATA_HTTP_TOKEN=hunter2\n", "(from ATA_HTTP_TOKEN): the value holds a line break"},
		{"", "ATA_HTTP_TOKEN=hunter2 ATA_HTTP_TOKEN_FILE=two", "is also set by ATA_HTTP_TOKEN_FILE"},
		{"", "ATA_LINES_0_CHANNELS=1 ATA_LINES_LOBBY_CHANNELS=2", "is also set by ATA_LINES_LOBBY_CHANNELS"},
		{"  - {name: 0, number: 1, server: a}", "ATA_LINES_0_PASSWORD=hunter2", "could as well mean lines[0].password"},
		{"", "ATA_HTTP_TOKEN_FILE=missing", "(from ATA_HTTP_TOKEN_FILE): cannot read"},
		{"    password_file: empty", "", "empty is empty"},
		{"    password_file: two", "", "holds a line break"},
		{"    password_file: .", "", "is not a file"},
		{"    password_file:", "", "takes the name of a file"},
		{"    password: hunter2\n    password_file: two", "", "6: lines[0].password: is already set on line 5"},
	} {
		_, err := readWith(minimal+c.text, dir, strings.Split(c.environ, " ")...)
		if got := fmt.Sprint(err); !strings.Contains(got, c.want) || strings.Contains(got, "hunter2") {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

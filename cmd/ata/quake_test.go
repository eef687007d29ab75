package main

import (
	"strings"
	"testing"
)

const inventedWarning = `{"code":556,"issue":{"time":"2031/03/04 05:06:10","eventId":"20310304050601","serial":"2"},
"earthquake":{"originTime":"2031/03/04 05:06:00","hypocenter":{"name":"沖","latitude":33.2,"longitude":132.4,"depth":50,"magnitude":6.7}},
"areas":[{"name":"東京都２３区","scaleFrom":45,"scaleTo":99,"kindCode":"10","arrivalTime":"2031/03/04 05:06:30"}]}`

func TestQuakeExplains(t *testing.T) {
	t.Parallel()
	const site = "--latitude 33.84 --longitude 132.77 --amplification 1.5"
	edit := func(old, with string) string { return strings.Replace(inventedWarning, old, with, 1) }
	history := "[" + edit("05:06:10", "05:06:50") + "," + inventedWarning + "]"
	for _, c := range []struct{ message, flags, want string }{
		{inventedWarning, site + " --json", `{"intensity":4.204,"class":"4","s_wave_seconds":2`},
		{inventedWarning, site, "Expect intensity 4 (震度4)"},
		{inventedWarning, "--area 東京都23区 --json", `{"intensity":null,"class":"5-","s_wave_seconds":30,`},
		{inventedWarning, "--area 東京都23区", "arrives at 05:06:30, 20.0 s after"},
		{inventedWarning, "--area 大阪府北部", "does not mean that there will be no shaking"},
		{inventedWarning, "", "東京都２３区: intensity 5 lower or more"},
		{inventedWarning, "--json", `"reason":"no_site"`},
		{edit(`"depth":50`, `"depth":160`), site, "deeper than 150 km"},
		{edit("{", `{"cancelled":true,`), site + " --json", `{"intensity":null,"class":null,"s_wave_seconds":null,"cancelled":true,"drill":false`},
		{edit("{", `{"cancelled":true,`), site, "withdrawn"},
		{edit("{", `{"test":true,`), site + " --json", `"drill":true`},
		{history, site, "had already arrived"},
		{history, site + " --all", "s after the report was issued"},
	} {
		file := saveFile(t, t.TempDir(), "message", c.message)
		expectRun(t, exitOK, c.want, append([]string{"quake", file}, strings.Fields(c.flags)...)...)
	}
}

func TestQuakeRefuses(t *testing.T) {
	t.Parallel()
	for args, want := range map[string]string{
		"":                                "name one message",
		"f --latitude 35":                 "both",
		"f --latitude 139 --longitude 35": "--latitude must",
		"f --latitude 35 --longitude NaN": "--longitude must",
		"f --latitude 35 --longitude 139 --amplification 0": "--amplification must",
	} {
		expectRun(t, exitUsage, want, strings.Fields("quake "+args)...)
	}
	expectRun(t, exitFailure, "cut.json: the message is not valid JSON", "quake", saveFile(t, t.TempDir(), "cut.json", inventedWarning[:40]))
}

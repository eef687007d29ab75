package config

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	want, err := Load("testdata/saved/utf8.yaml")
	if err != nil {
		t.Fatal(err)
	}
	l := want.Lines[0]
	if got := fmt.Sprintf("%s %s %s %d", l.Name, l.Number, string(l.Password), l.Channels); got != `ロビー 0355550100 0123\a~B 4` {
		t.Fatalf("got %s", got)
	}
	files, _ := filepath.Glob("testdata/saved/*.yaml")
	for _, file := range files {
		got, err := Load(file)
		if err != nil {
			t.Error(err)
			continue
		}
		if guessed := strings.Contains(file, "shift-jis"); guessed != (got.Warnings != nil) {
			t.Errorf("%s: warnings %q", file, got.Warnings)
		}
		if got.Warnings, got.File = nil, want.File; !reflect.DeepEqual(got, want) {
			t.Errorf("%s:\n got %+v\nwant %+v", file, got, want)
		}
	}
}

func TestPasswordsAreNeverAltered(t *testing.T) {
	for _, password := range []string{"１２３", "a：b", "a\u3000b", "a\u3000", "\u3000a", "a\u3000#b", "a\u00a0b", "ｱ－ー", "a,b：c", "＃a", "“a”", "a b"} {
		for _, form := range []string{"    password: %s", "　　Password：　%s", `　　password："%s"　`, "    <<: {password：'%s'}", "    password: &p %s"} {
			text := fmt.Sprintf(form, password)
			if got := mustParse(t, minimal+text, ".").Lines[0].Password; string(got) != password {
				t.Errorf("%q gave %q", text, string(got))
			}
		}
	}
}

func TestNumberForms(t *testing.T) {
	for text, want := range map[string]Number{
		"[03] 5555—0100": "0355550100", "\u202a03\u20095555\u20090100\u202c": "0355550100",
		"+81 (0)3 5555 0100": "+81355550100", "(0)3 5555 0100": "0355550100", "＊３１＃": "*31#",
	} {
		var got Number
		if err := got.UnmarshalText([]byte(text)); got != want {
			t.Errorf("%q: got %s, %v", text, got, err)
		}
	}
}

func TestRefusalsSayWhatToDo(t *testing.T) {
	for text, want := range map[string]string{
		"    pasword: hunter2":                     `5: lines[0].pasword: unknown key; did you mean "password"?`,
		"    password-file: a":                     `did you mean "password_file"?`,
		"    window: 5m":                           "it belongs under lines[].emergency.callback",
		"    ports: [{name: a, password:hunter2}]": "put a space after the colon",
		"    colour: red":                          "the keys here are name, number",
		"    profile: hikali":                      `did you mean "hikari"?`,
		"    ＮＡＭＥ: b":                              "5: lines[0].name: is already set on line 2",
		"    expires: 1 5m":                        "is not a duration",
		"    password: \x93\x64\x98\x62":           "5: lines[0].password: is not ASCII",
		"    password: \"a\n　　　b：hunter2\"":        "5: lines[0].password: cannot be told",
		"# \xa4\xa2\xa4\xa4":                       "5: this is not UTF-8", // EUC-JP
		"# 電話\n# \x93\x64\x98\x62":                 "6: this is not UTF-8",
		"# a\x00":                                  "5: this line holds a control character",
	} {
		_, err := Parse([]byte(minimal+text), ".")
		if got := fmt.Sprint(err); !strings.Contains(got, want) || strings.Contains(got, "hunter2") {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestTruncatedUTF16IsRefused(t *testing.T) {
	data, err := os.ReadFile("testdata/saved/utf16le-mark.yaml")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := Parse(data[:len(data)-5], "."); !strings.HasPrefix(fmt.Sprint(err), "config:15: this is not UTF-8, UTF-16") {
		t.Errorf("got %v", err)
	}
}

func TestWarnings(t *testing.T) {
	const phone = "    ports: [{name: a}]\n"
	for text, want := range map[string]string{
		phone + "http: {token: short}":                                      "",
		phone + "http: {listen: ':80', token: short}":                       "config:6: http.token: is easy to guess",
		"    ports: [{name: a, callbacks: no}]":                             "config:5: lines[0].ports: no phone",
		phone + "    register: no\n    password: a":                         "config:7: lines[0].password: with",
		phone + "    password: 'a '":                                        "config:6: lines[0].password: starts or ends with a space",
		phone + "    password: １２":                                          "config:6: lines[0].password: holds full-width",
		phone + "    srtp: required":                                        "config:6: lines[0].srtp: its keys",
		"    ports: [{name: a, role: dedicated, caller_id: on}]":            "config:5: lines[0].ports[0].caller_id:",
		"    ports: [{name: a, role: dedicated, callbacks: no}, {name: b}]": "config:5: lines[0].ports[0].callbacks:",
	} {
		got := strings.Join(mustParse(t, minimal+text, ".").Warnings, "\n")
		if !strings.HasPrefix(got, want) || (got == "") != (want == "") || strings.Contains(got, "\n") {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}

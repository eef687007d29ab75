package config

import (
	"reflect"
	"strings"
	"testing"
)

const twoStations = `lines: [{name: a, number: 21, server: 127.0.0.1, ports: [{name: desk}, {name: 007}]}]
paging: `

func TestGroupNamesAreKeptAsWritten(t *testing.T) {
	got := mustParse(t, twoStations+"{groups: {Floor.1: [desk, 007], ｇ２: desk}}", ".").Paging.Groups
	if want := (NamedLists{"Floor.1": {"desk", "007"}, "g2": {"desk"}}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if mustParse(t, twoStations+"{}", ".").Paging == nil {
		t.Error("an empty section leaves paging off")
	}
}

func TestPagingMistakes(t *testing.T) {
	for setting, want := range map[string]string{
		"{groups: [desk]}":             "pairs",
		"{groups: {a: [attic]}}":       `paging.groups.a: no port is called "attic"`,
		"{groups: {a: []}}":            "has 0 items",
		"{groups: {a: }}":              "is required",
		"{groups: {a: desk, a: desk}}": "already set",
		"{groups: {a b: desk}}":        "is not a name",
		"{groups: {desk: desk}}":       "already names a port",
		"{groups: {all: desk}}":        "already names every station",
		"{sets: {a: desk, b: a}}":      "no port or group",

		`{codes: [{dial: 119, to: all}]}`:                             "a star",
		`{codes: [{dial: "*101", to: all}]}`:                          "from *10",
		`{codes: [{dial: "*51", to: all}, {dial: "*512", to: desk}]}`: "from *51",
		`{codes: [{dial: "*51", to: attic}]}`:                         "attic",
		`{codes: [{dial: "*51", to: all, message: none.wav}]}`:        "cannot play",

		"{positions: [{port: attic, x: 1, y: 1}]}": "attic",
		"{floor_plan: paging.go}":                  "not a PNG",
		"{floor_plan: .}":                          "must be a file",
	} {
		if _, err := Parse([]byte(twoStations+setting), "."); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", setting, err, want)
		}
	}
}

package config

import (
	"fmt"
	"strings"
	"testing"
)

func withMail(keys string) string {
	return "mail: {" + keys + "}\nlines: [{name: lobby, number: 0355550100, server: 127.0.0.1, register: false, ports: [{name: red}]}]"
}

func TestMailPortAndSecurityImplyEachOther(t *testing.T) {
	for server, want := range map[string]string{
		"mail.example.net":                "mail.example.net 587 starttls",
		"mail.example.net:465":            "mail.example.net 465 tls",
		"mail.example.net, security: tls": "mail.example.net 465 tls",
		"'::1', security: none":           "::1 25 none",
		"'[::1]:2525'":                    "::1 2525 starttls",
	} {
		m := mustParse(t, withMail("from: ata@example.net, server: "+server), "").Mail.Sender()
		if got := fmt.Sprint(m.Host, " ", m.Port, " ", m.Security); got != want {
			t.Errorf("%s: %s, want %s", server, got, want)
		}
	}
}

func TestMailMistakes(t *testing.T) {
	for keys, want := range map[string]string{
		"from: ata":                          `mail.from: "ata" is not a mail address`,
		"from: a@example.net, username: ata": "give both or neither",
		"from: a@example.net, username: ata, password: x, security: none": "never sent without TLS",
		"from: a@example.net, tls: {ca: absent.pem}":                      "mail.tls.ca",
	} {
		if _, err := Parse([]byte(withMail("server: 127.0.0.1, "+keys)), t.TempDir()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %s", keys, err, want)
		}
	}
}

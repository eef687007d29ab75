package config

import (
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"
)

// TestJSONSchemaAgreesWithTheReader judges each file twice: with an outside
// validator, as an editor would, and with Parse.
func TestJSONSchemaAgreesWithTheReader(t *testing.T) {
	const line = "lines:\n- name: lobby\n  number: 0355550100\n  server: pbx.example.net\n  "
	t.Setenv("SCHEMA_COUNT", "4")
	dir := t.TempDir()
	writeFile(t, dir, "secret", "a-long-enough-secret\n")
	good := []string{
		line,
		line + "username: 1001\n  password: true",
		line + "password:\n  ports:\n  emergency:",
		line + "password_file: secret\n  ports: [{name: desk, type: sip, password_file: secret}]",
		"http: {token_file: secret}\n" + line,
		line + "channels: ${SCHEMA_UNSET:-3}",
		line + "channels: ４\n  expires: ５ｍ",
		line + "register: no",
		line + "register: False",
		line + "srtp: off\n  transport: TCP",
		line + "channels: '10000'",
		line + "channels: ${SCHEMA_COUNT}",
		line + "expires: 1h30m\n  keepalive: 0",
		line + "expires: ${SCHEMA_COUNT}m",
		line + "codecs: pcma",
		line + "trust: [192.0.2.0/24, 192.0.2.9]",
		line + "emergency: {numbers: 119, prefix: 0}",
		line + "emergency: {numbers: [119, '110', １１８], callback: {from: (03) 5555-0123}}",
		line + "emergency: {callback: {from: ['+81 3 5555 0123', '*67#']}}",
		line + "ports: [{name: 101, role: dedicated}, {name: 受付, caller_id: on}]",
		"x-base: &base {server: pbx.example.net}\nlines: [{<<: *base, name: a, number: 1}]",
		"rtp: {ports: any}\nhttp: {listen: ':0'}\n" + line,
	}
	bad := []string{
		"",
		"lines: []",
		"lines: {name: a, number: 1, server: b}",
		"lines: [{name: a, number: 1}]",
		"lines: [{name: a, number: one, server: b}]",
		"regoin: jp\n" + line,
		"sip: {tls: {cert: a.pem}}\n" + line,
		line + "pasword: x",
		line + "password: [x]",
		line + "username_file: secret",
		line + "register: maybe",
		line + "register:",
		line + "channels: two",
		line + "channels: 0",
		line + "channels: 10001",
		line + "channels: 1.5",
		line + "expires: 30",
		line + "expires: '30'",
		line + "transport: sctp",
		line + "codecs: [pcmu, pcma, pcmu]",
		line + "codecs: [opus]",
		line + "ports: [{role: dedicated}]",
		line + "emergency: {numbers: [119, fire]}",
		line + "emergency: {callback: {strategy: quick}}",
	}

	validator, err := jsonschema.NewCompiler().Compile(jsonSchemaPath)
	if err != nil {
		t.Fatal(err)
	}
	for want, files := range map[bool][]string{true: good, false: bad} {
		for _, text := range files {
			var document any
			if err := yaml.Unmarshal([]byte(text), &document); err != nil {
				t.Fatal(err)
			}
			if err := validator.Validate(document); (err == nil) != want {
				t.Errorf("the schema's verdict is %v on\n%s", err, text)
			}
			if _, err := Parse([]byte(text), dir); (err == nil) != want {
				t.Errorf("the reader's verdict is %v on\n%s", err, text)
			}
		}
	}
}

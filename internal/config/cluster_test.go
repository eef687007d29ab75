package config

import (
	"fmt"
	"strings"
	"testing"
)

func withCluster(keys string) string {
	return "cluster: {" + keys + "}\nlines: [{name: lobby, number: 0355550100, server: 127.0.0.1, register: false, ports: [{name: red}]}]"
}

func TestClusterTakesServersAsEtcdWritesThem(t *testing.T) {
	c := mustParse(t, "http: {token: a-token-that-nodes-share}\n"+withCluster("node: a, etcd: [127.0.0.1, 'http://127.0.0.2:4001/', '[::1]:2379']"), "").Cluster
	if got := fmt.Sprint(c.Etcd, " ", string(c.Secret)); got != "[127.0.0.1:2379 http://127.0.0.2:4001 [::1]:2379] a-token-that-nodes-share" {
		t.Error(got)
	}
}

func TestClusterMistakes(t *testing.T) {
	for keys, want := range map[string]string{
		"etcd: [127.0.0.1]":                             "cluster.secret: is required unless http.token is set",
		"etcd: ['tcp://127.0.0.1']":                     "is not an etcd server",
		"etcd: [127.0.0.1], username: ata":              "both username and password",
		"etcd: [127.0.0.1], advertise: 0.0.0.0":         "is not a host's IP address",
		"etcd: [127.0.0.1], tls: {cert: a.pem}":         "both cert and key",
		"etcd: ['http://127.0.0.1'], tls: {ca: ca.pem}": "write https://",
	} {
		if _, err := Parse([]byte(withCluster(keys)), t.TempDir()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %s", keys, err, want)
		}
	}
}

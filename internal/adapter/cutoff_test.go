package adapter_test

import (
	"testing"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testenv"
)

func TestCutOffEmergencyCallIsDialledAgain(t *testing.T) {
	r := start(t, `
    ports: [{name: desk}]
cluster: {node: first, secret: a-secret-that-nodes-share, etcd: ["`+testenv.StartEtcd(t, "http")+`"]}
`)
	lift := func() *phone {
		r.until("the line is served", func() bool { _, ok := r.adapter.Exchange().Port("desk"); return ok })
		desk := r.attach("desk", false)
		desk.Lift()
		return desk
	}
	desk := lift()
	r.await(exchange.PortLifted, "desk")
	desk.dial("119")
	r.answerNext("119")

	r.restart()
	desk = lift()
	r.converse(r.answerNext("119"), desk)
}

func TestCutOffEmergencyCallIsReportedIfItsPhoneStaysAway(t *testing.T) {
	r := start(t, `
    ports: [{name: desk}]
    emergency: {report: {to: 2001, message: message.wav}}
cluster: {node: first, secret: a-secret-that-nodes-share, etcd: ["`+testenv.StartEtcd(t, "http")+`"]}
`)
	r.until("the line is served", func() bool { _, ok := r.adapter.Exchange().Port("desk"); return ok })
	desk := r.attach("desk", false)
	desk.lift()
	desk.dial("119")
	r.answerNext("119")

	r.restart()
	r.hears(r.answerNext("2001").Heard(), messageHz)
	r.await("report.accepted", "")
}

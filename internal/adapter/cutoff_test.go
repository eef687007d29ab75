package adapter_test

import (
	"testing"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/internal/testutil/rig"
)

func TestCutOffEmergencyCallIsDialledAgain(t *testing.T) {
	t.Parallel()
	r := rig.StartReal(t, rig.Lobby+`
    ports: [{name: desk}]
cluster: {node: first, secret: a-secret-that-nodes-share, etcd: ["`+testenv.StartEtcd(t, "http")+`"]}
`)
	lift := func() *rig.Phone {
		r.Until("the line is served", func() bool { _, ok := r.Adapter.Exchange().Port("desk"); return ok })
		desk := r.Attach("desk", false)
		desk.Lift()
		return desk
	}
	desk := lift()
	r.Await(exchange.PortLifted, "desk")
	desk.Keys("119")
	r.AnswerNext("119")

	r.Restart()
	desk = lift()
	r.Converse(r.AnswerNext("119"), desk)
}

func TestCutOffEmergencyCallIsReportedIfItsPhoneStaysAway(t *testing.T) {
	t.Parallel()
	r := rig.StartReal(t, rig.Lobby+`
    ports: [{name: desk}]
    emergency: {report: {to: 2001, message: message.wav}}
cluster: {node: first, secret: a-secret-that-nodes-share, etcd: ["`+testenv.StartEtcd(t, "http")+`"]}
`)
	r.Until("the line is served", func() bool { _, ok := r.Adapter.Exchange().Port("desk"); return ok })
	desk := r.Attach("desk", false)
	desk.PickUp()
	desk.Keys("119")
	r.AnswerNext("119")

	r.Restart()
	r.Hears(r.AnswerNext("2001").Heard(), rig.MessageHz)
	r.Await("report.accepted", "")
}

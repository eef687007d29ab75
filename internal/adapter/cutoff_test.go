package adapter_test

import (
	"strings"
	"testing"
	"time"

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

func TestCutOffEmergencyCallOnOneMachine(t *testing.T) {
	for name, c := range map[string]struct {
		after   func(*rig.Rig) *rig.Phone
		redials bool
	}{
		"the phone is still off hook": {func(r *rig.Rig) *rig.Phone {
			desk := r.Attach("desk", false)
			desk.Lift()
			return desk
		}, true},
		"the phone stays away": {func(*rig.Rig) *rig.Phone { return nil }, false},
		"the phone is back too late": {func(r *rig.Rig) *rig.Phone {
			r.Pass(11 * time.Second)
			r.Attach("desk", false).PickUp()
			return nil
		}, false},
		"the phone is back on hook, and lifted later": {func(r *rig.Rig) *rig.Phone {
			desk := r.Attach("desk", false)
			r.Pass(5 * time.Second)
			desk.PickUp()
			return nil
		}, false},
		"the police call back first": {func(r *rig.Rig) *rig.Phone {
			call := r.CallFrom("110")
			r.Await(exchange.CallIncoming, "")
			desk := r.Attach("desk", false)
			desk.Lift()
			r.Converse(call, desk)
			return nil
		}, false},
	} {
		t.Run(name, func(t *testing.T) {
			rig.Run(t, rig.Lobby+`
    ports: [{name: desk}]
    emergency: {report: {to: 119, message: message.wav}}
`, func(t *testing.T, r *rig.Rig) {
				desk := r.Attach("desk", false)
				desk.PickUp()
				desk.Keys("110")
				r.Converse(r.AnswerNext("110"), desk)
				r.Crash()
				r.Boot()
				r.Until("an alarm is raised", func() bool {
					_, ok := r.Warnings.Take(func(line string) bool {
						return strings.Contains(line, `number=110 detail="an emergency call was cut off"`)
					})
					return ok
				})
				desk = c.after(r)
				if c.redials {
					r.Converse(r.AnswerNext("110"), desk)
				}
				r.NoCallFor(20 * time.Second)
			})
		})
	}
}

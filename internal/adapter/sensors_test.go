package adapter_test

import (
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/testenv"
	"github.com/ata/ata/internal/testutil/rig"
)

const sensorLine = `
    ports: [{name: desk}]
    emergency:
      report: {to: "0355550199", message: message.wav}
      sensors: [%s]
%s`

func TestMQTTSensorReportsAndADeadBrokerRaisesAnAlarm(t *testing.T) {
	t.Parallel()
	broker := testenv.StartMosquitto(t, "")
	r := rig.StartReal(t, rig.Lobby+fmt.Sprintf(sensorLine, "{name: smoke, mqtt: {topic: 居間１/煙, field: smoke}}", "mqtt: {broker: '"+broker.Addr+"'}"))
	broker.Publish("居間１/煙", `{"smoke":true}`)
	call := r.AnswerNext("0355550199")
	r.Hears(call.Heard(), rig.MessageHz)

	broker.Stop()
	if alarm := r.Await(exchange.Alarm, ""); !strings.Contains(alarm.Detail, "MQTT broker") {
		t.Errorf("the alarm says %q", alarm.Detail)
	}
}

func TestMovementReports(t *testing.T) {
	t.Parallel()
	receiver, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	defer receiver.Close()
	r := rig.StartReal(t, rig.Lobby+fmt.Sprintf(sensorLine, "{name: car, motion: {above: 15, for: 2s}}", "gps: {gpsd: '"+receiver.Addr().String()+"'}"))
	r.Must(receiver.SetDeadline(time.Now().Add(rig.Patience)))
	conn, err := receiver.Accept()
	r.Must(err)
	defer conn.Close()
	for second := range 3 {
		fmt.Fprintf(conn, "rubbish\n"+`{"class":"TPV","mode":3,"time":"2026-12-01T00:00:0%dZ","lat":35,"lon":139,"speed":5}`+"\n", second)
	}
	r.Hears(r.AnswerNext("0355550199").Heard(), rig.MessageHz)
}

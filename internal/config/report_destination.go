package config

import (
	"github.com/ata/ata/internal/contactid"
	"github.com/ata/ata/internal/notify"
)

// toDestination is what a sensor calls report.to.
const toDestination = "to"

// Destination is one place that gets a report: by a call, by mail or by a webhook.
type Destination struct {
	Name      string   `key:"name" required:"true" format:"name" doc:"What sensors, the status and the log call the destination."`
	Call      Numbers  `key:"call" range:"1..100" doc:"One number, or a list to try in turn. It hears the message, unless dtmf or contact_id is set."`
	Confirm   *bool    `key:"confirm" doc:"The listener must press a key, in a call that hears the message; if unset, as report.confirm."`
	DTMF      string   `key:"dtmf" doc:"Keys to press in the call, in quotes; a comma waits a second."`
	ContactID string   `key:"contact_id" doc:"The account, four of 0-9 and B-F, at the Contact ID receiver that answers the call."`
	Mail      []string `key:"mail" range:"1..20" doc:"One address or a list."`
	Webhook   Secret   `key:"webhook" doc:"The URL to post to."`
	Token     Secret   `key:"token" doc:"The webhook's bearer token."`
}

// Voice reports whether the destination is a call in which the message is played.
func (d Destination) Voice() bool { return len(d.Call) > 0 && d.DTMF == "" && d.ContactID == "" }

// Confirms reports whether the listener must press a key.
func (d Destination) Confirms() bool { return d.Voice() && d.Confirm != nil && *d.Confirm }

// Hook returns the sender of a webhook destination.
func (d Destination) Hook() notify.Webhook {
	return notify.Webhook{URL: string(d.Webhook), Secret: string(d.Token)}
}

func checkDestinations(r *reader, path string, destinations []Destination) {
	taken := map[string]bool{toDestination: true}
	for i, d := range destinations {
		if taken[d.Name] && d.Name != "" {
			r.fail(index(path, i)+".name", "must differ from the other destinations' names, and from %q", toDestination)
		}
		taken[d.Name] = true
		d.check(r, index(path, i))
	}
}

func (d Destination) check(r *reader, path string) {
	ways := 0
	for _, set := range []bool{len(d.Call) > 0, len(d.Mail) > 0, d.Webhook != ""} {
		if set {
			ways++
		}
	}
	var key string
	var err error
	switch {
	case ways != 1:
		r.fail(path, "needs exactly one of call, mail and webhook")
	case d.DTMF != "" && d.ContactID != "":
		r.fail(path, "takes dtmf or contact_id, not both")
	case (d.DTMF != "" || d.ContactID != "") && len(d.Call) == 0:
		r.fail(path, "dtmf and contact_id go with call")
	case d.Token != "" && d.Webhook == "":
		r.fail(path+".token", "goes with webhook")
	case d.Confirm != nil && *d.Confirm && !d.Voice():
		r.fail(path+".confirm", "needs a listener: it goes with call, without dtmf or contact_id")
	case d.DTMF != "":
		key = "dtmf"
		_, err = contactid.DTMF(d.DTMF)
	case d.ContactID != "":
		key, err = "contact_id", contactid.Message{Account: d.ContactID, Event: 100}.Validate()
	case d.Webhook != "":
		key, err = "webhook", d.Hook().Validate()
	}
	if err != nil {
		r.fail(join(path, key), "%v", err)
	}
	for i, address := range d.Mail {
		r.checkMailAddress(index(path+".mail", i), address)
	}
}

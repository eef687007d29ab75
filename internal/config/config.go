// Package config reads the adapter's YAML file into checked settings.
//
// The structs are the only description of the file. Their tags say:
//
//	key       the name in the file; "-" for a field that is worked out
//	doc       one line for the manual
//	default   the value, as it would be written, when the key is absent
//	required  "true" if the key must be given
//	range     "least..most": a number's or duration's value, a list's length
//	format    a row of the formats table, for plain text
//
// A field's type parses its own value: see [parseScalar]. A section that is a
// pointer is off unless present. Rules that span keys live in each section's
// finish method.
package config

import "time"

// Config is a whole file, with defaults filled in and paths resolved.
type Config struct {
	Region   Region   `key:"region" default:"jp" doc:"Sets tones, ring cadences, caller ID and emergency numbers."`
	StateDir string   `key:"state_dir" default:"state" format:"path" doc:"Folder for what must outlive a restart."`
	SIP      SIP      `key:"sip" doc:"Signalling."`
	RTP      RTP      `key:"rtp" doc:"Audio."`
	HTTP     HTTP     `key:"http" doc:"The API, the console and the analog ports."`
	Site     *Site    `key:"site" doc:"Where the telephones are."`
	Mail     *Mail    `key:"mail" doc:"The server that reports are mailed through."`
	Speech   Speech   `key:"speech" doc:"How the text of a message is spoken."`
	Quake    *Quake   `key:"quake" doc:"Earthquake warnings."`
	MQTT     *MQTT    `key:"mqtt" doc:"The broker that sensors publish to."`
	GPS      *GPS     `key:"gps" doc:"The source of position and speed."`
	Fading   *Fading  `key:"fading" doc:"Radio signal levels, which give the speed when there is no GPS fix."`
	Lines    []Line   `key:"lines" required:"true" range:"1..20000" doc:"The telephone lines."`
	Paging   *Paging  `key:"paging" doc:"Calling many phones at once."`
	Cluster  *Cluster `key:"cluster" doc:"Sharing the lines among several machines."`

	ShutdownWait time.Duration `key:"shutdown_wait" default:"5m" range:"0s..1h" doc:"How long SIGTERM waits for an emergency call or a callback to end."`

	// File is where the settings were loaded from, if from a file.
	File string `key:"-" json:"-"`

	// Warnings lists what is legal but probably wrong, each as "file:line: key: cause".
	Warnings []string `key:"-" json:"-"`
}

func (c *Config) finish(r *reader) {
	c.Speech.finish(r, c.Region)
	c.Mail.finish(r)
	if c.SIP.TLS != nil {
		c.SIP.TLS.finish(r, "sip.tls")
	}
	if r.only == nil { // a client need not be able to read the private key
		c.HTTP.TLS.finish(r)
	}
	for i := range c.Lines {
		c.Lines[i].finish(r, index("lines", i), c.Region)
	}
	c.finishLocation(r)
	c.finishQuake(r)
	c.finishMQTT(r)
	c.finishMotion(r)
	checkUnique(r, c.Lines)
	c.finishReports(r)
	c.finishPaging(r)
	c.finishCluster(r)
	sharePools(r, c.Lines)
}

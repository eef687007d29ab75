package api

import (
	"fmt"
	"net/http"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/paging"
	"github.com/ata/ata/internal/quake/announce"
	"github.com/ata/ata/internal/remote"
	"github.com/ata/ata/internal/scope"
	"github.com/ata/ata/internal/voicemail"
)

//go:generate go test -run IsCurrent$ -update

// routes is the only list of the routes. It makes both the router and
// docs/openapi.yaml, which "go generate ./..." rewrites.
func (s *server) routes() []route {
	var (
		noLine         = fails(404, "There is no such line.")
		noMessage      = fails(404, "There is no such message, or the line has no voicemail.")
		badDisk        = fails(500, "The disk refused.")
		inEmergency    = fails(409, "An emergency is in progress.")
		cannotNow      = fails(503, "The line cannot take the request.")
		tooManyStreams = fails(503, fmt.Sprintf("%d streams are open already.", maxStreams))
	)
	return s.acrossNodes([]route{{
		pattern: "GET /healthz", name: "getHealth", access: anyone, handle: health,
		summary: "Check that SIP is listening and stored state is loaded",
		answers: []answer{gives[outcome](200, "The adapter is running.")},
	}, {
		pattern: "GET /readyz", name: "getReadiness", access: anyone, handle: s.ready,
		summary: "Check that every line can place a call",
		answers: []answer{gives[outcome](200, "Every line is up."), fails(503, "A line is down.")},
	}, {
		pattern: "GET /metrics", name: "getMetrics", access: anyone, handle: s.metrics,
		summary: "Scrape the Prometheus metrics",
		answers: []answer{givesText(200, "text/plain", "The metrics."), givesText(503, "text/plain", "Too many scrapes are running.")},
	}, {
		pattern: "POST /api/v1/session", name: "signIn", access: anyone, handle: s.signIn,
		summary: "Exchange the token for the console's cookie",
		body:    jsonBody[signInForm](),
		answers: []answer{
			gives[outcome](200, "The cookie is set."), fails(401, "The token is wrong."),
			fails(403, "The Origin header is missing or is another site's."), fails(429, "This address has sent too many wrong tokens."),
		},
	}, {
		pattern: "DELETE /api/v1/session", name: "signOut", handle: s.signOut,
		summary: "End the console's session",
		answers: []answer{gives[outcome](200, "The cookie no longer opens anything.")},
	}, {
		pattern: "GET /api/v1/status", name: "getStatus", handle: s.status,
		summary: "Read the present state",
		query:   []parameter{takes[string]("line", "Only this line, if it exists. It may be repeated.")},
		answers: []answer{gives[Status](200, "Every line, with its ports, calls and reports.")},
	}, {
		pattern: "GET /api/v1/events", name: "streamEvents", handle: s.whileSignedIn(s.events),
		summary: "Follow events as they happen",
		answers: []answer{streams[exchange.Event]("Server-sent events; nothing is replayed."), tooManyStreams},
	}, {
		pattern: "GET /api/v1/calls", name: "listCalls", handle: s.calls,
		summary: "List call records, the last to end first",
		query: []parameter{
			takes[string]("line", "Only this line's calls."),
			takes[int]("limit", fmt.Sprintf("The most records to return, from 1 to %d; %s if unset.", maxCalls, defaultCalls)),
			takes[string]("format", "json, the default, or csv."),
		},
		answers: []answer{
			gives[callList](200, "The records."), givesText(200, "text/csv", "The records."),
			fails(400, "The limit or the format is wrong."), noLine,
		},
	}, {
		pattern: "GET /api/v1/calls/{id}/scope", name: "getScope", handle: s.scope,
		summary: "Read a live or recent call's line signals and SIP messages on one time axis",
		answers: []answer{gives[scope.Timeline](200, "What has been recorded so far."), fails(404, "The call is unknown, or no longer kept.")},
	}, {
		pattern: "GET /api/v1/trace", name: "streamTrace", handle: s.whileSignedIn(s.trace),
		summary: "Follow the SIP trace, which is on while it is read",
		answers: []answer{streams[Traced]("Server-sent events, one for each SIP message."), tooManyStreams},
	}, {
		pattern: "POST /api/v1/pages", name: "startPage", handle: s.atSpeaker(s.startPage),
		summary: "Page stations with a recording or a live voice",
		body:    jsonBody[paging.Request](),
		answers: []answer{
			gives[paging.Page](202, "The page has begun."), fails(400, "The body, a name or the recording is wrong."),
			fails(409, "Paging is off, or the phone to speak from is busy or unreachable."), fails(429, "Too many pages are running, or this address has sent too many wrong tokens."),
		},
	}, {
		pattern: "GET /api/v1/pages", name: "listPages", handle: s.pages,
		summary: "List the running pages and the last to have ended",
		answers: []answer{gives[pageList](200, "The pages, newest first.")},
	}, {
		pattern: "GET /api/v1/pages/{id}", name: "getPage", handle: s.atPager(s.page),
		summary: "Read a page's lamps",
		answers: []answer{gives[paging.Page](200, "The page."), fails(404, "There is no such page.")},
	}, {
		pattern: "DELETE /api/v1/pages/{id}", name: "endPage", handle: s.atPager(s.endPage),
		summary: "End a page",
		answers: []answer{gives[paging.Page](200, "The page, which has ended."), fails(404, "There is no such page.")},
	}, {
		pattern: "GET /api/v1/paging", name: "getPagingDirectory", handle: s.pagingDirectory,
		summary: "List the stations, groups and sets that can be paged",
		answers: []answer{gives[paging.Directory](200, "The directory."), fails(409, "Paging is off.")},
	}, {
		pattern: "PUT /api/v1/paging/sets/{name}", name: "saveSet", handle: s.saveSet,
		summary: "Save a set of stations and groups",
		body:    jsonBody[setMembers](),
		answers: []answer{gives[paging.Set](200, "The set."), fails(400, "The body or a name is wrong, or too many sets are saved."), fails(409, "Paging is off.")},
	}, {
		pattern: "DELETE /api/v1/paging/sets/{name}", name: "deleteSet", handle: s.deleteSet,
		summary: "Delete a saved set",
		answers: []answer{gives[outcome](200, "The set is deleted, or is as the configuration has it."), fails(404, "No such set is saved.")},
	}, {
		pattern: "GET /api/v1/paging/floor-plan", name: "getFloorPlan", handle: s.floorPlan,
		summary: "Fetch the floor plan",
		answers: []answer{givesText(200, "image/*", "The image."), fails(404, "No floor plan is set.")},
	}, {
		pattern: "GET /api/v1/quake", name: "getQuakes", handle: s.quakeState,
		summary: "Read the recent earthquakes, the hold and the feeds",
		answers: []answer{gives[announce.Overview](200, "The state, with the newest earthquake first.")},
	}, {
		pattern: "POST /api/v1/quake", name: "takeQuake", handle: s.takeQuake,
		summary: "Take an earthquake warning, and announce it if it is strong enough here",
		query:   []parameter{takes[bool]("drill", "Replay it as a drill: a new event, issued now.")},
		file:    "JMA XML, or the JSON of P2PQuake or Wolfx; it may be gzipped.",
		answers: []answer{
			gives[announce.Receipt](200, "What became of each report."), fails(400, "The message or the query is wrong; nothing has changed."),
			fails(409, "The configuration has no quake section."), fails(413, "The message is over 1 MiB."),
		},
	}, {
		pattern: "POST /api/v1/reload", name: "reload", handle: s.reload,
		summary: "Read the configuration again, dropping no call and no window",
		answers: []answer{gives[Reloaded](200, "The new settings are in force, but for those listed."), fails(400, "The file has mistakes; the old settings go on.")},
	}, {
		pattern: "GET /api/v1/lines/{line}/report", name: "getReportButton", handle: s.onLine(s.describeButton),
		summary: "Read where the report button would report to, without pressing it",
		answers: []answer{gives[button](200, "The destinations; none while the button is off."), noLine},
	}, {
		pattern: "POST /api/v1/lines/{line}/report", name: "startReport", handle: s.onLine(s.press),
		summary: "Press the report button: a real call to report.to",
		body:    jsonBody[struct{}](),
		answers: []answer{
			gives[outcome](202, "Accepted, not yet delivered. A second press changes nothing."),
			noLine, fails(409, "The line has no report.to."), cannotNow,
		},
	}, {
		pattern: "DELETE /api/v1/lines/{line}/report", name: "cancelReport", handle: s.onLine(s.cancelReport),
		summary: "Stop a report's message and its redialling",
		answers: []answer{gives[outcome](200, "No report is running any more."), noLine},
	}, {
		pattern: "POST /api/v1/lines/{line}/sensors/{sensor}", name: "triggerSensor", handle: s.onLine(s.sense),
		summary: "Signal a sensor: a real report, unless it has just made one",
		body:    jsonBody[signal](),
		answers: []answer{
			gives[outcome](202, "Accepted, not yet delivered."),
			gives[outcome](200, "No new report: it is already made, or automatic reporting is off."),
			fails(404, "There is no such line or sensor."),
		},
	}, {
		pattern: "POST /api/v1/lines/{line}/test", name: "rehearse", handle: s.onLine(rehearse),
		summary: "Rehearse: open the callback window and, given to, send the report there",
		body:    jsonBody[rehearsal](),
		answers: []answer{
			gives[outcome](202, "The rehearsal has begun."),
			fails(400, "The body is wrong, or to is an emergency number."), noLine, inEmergency, cannotNow,
		},
	}, {
		pattern: "DELETE /api/v1/lines/{line}/window", name: "closeWindow", handle: s.onLine(closeWindow),
		summary: "Close the callback window",
		answers: []answer{gives[outcome](200, "The window is closed."), noLine, inEmergency, cannotNow},
	}, {
		pattern: "GET /api/v1/lines/{line}/remote", name: "getRemote", handle: s.onLine(s.remoteState),
		summary: "Read the state of remote listening and control, and its past uses",
		answers: []answer{gives[remote.State](200, "The state, with the newest use first."), noLine},
	}, {
		pattern: "POST /api/v1/lines/{line}/remote", name: "controlRemotely", handle: s.onLine(s.remoteControl),
		summary: "Switch automatic reporting, or the speaker of a phone that is being listened to",
		body:    jsonBody[remoteCommand](),
		answers: []answer{gives[remote.State](200, "The new state."), noLine, fails(409, "No phone is being listened to; nothing has changed.")},
	}, {
		pattern: "DELETE /api/v1/lines/{line}/remote/lockout", name: "endLockout", handle: s.onLine(s.endLockout),
		summary: "End a lock-out and forget the wrong PINs",
		answers: []answer{gives[remote.State](200, "The new state."), noLine},
	}, {
		pattern: "GET /api/v1/mailboxes", name: "listMailboxes", handle: s.listMailboxes,
		summary: "List the lines that have an answering machine, and count their messages",
		answers: []answer{gives[mailboxList](200, "The lines, by name.")},
	}, {
		pattern: "GET /api/v1/lines/{line}/messages", name: "listMessages", handle: s.listMessages,
		summary: "Read the answering machine's state and list its messages",
		answers: []answer{gives[voicemail.Status](200, "The state, with the oldest message first."), fails(404, "No such line has voicemail.")},
	}, {
		pattern: "GET /api/v1/lines/{line}/messages/{id}/audio", name: "getMessageAudio", handle: s.onMessage(messageAudio),
		summary: "Fetch a message as a WAV file, which does not mark it as heard",
		answers: []answer{
			givesText(200, "audio/wav", "The file."), givesText(206, "audio/wav", "The part that Range asked for."),
			noMessage, fails(416, "The range is wrong."), badDisk,
		},
	}, {
		pattern: "PATCH /api/v1/lines/{line}/messages/{id}", name: "markMessage", handle: s.onMessage(markMessage),
		summary: "Mark a message as heard, or as new",
		body:    jsonBody[messageMark](),
		answers: []answer{gives[voicemail.Message](200, "The message."), noMessage, badDisk},
	}, {
		pattern: "DELETE /api/v1/lines/{line}/messages/{id}", name: "deleteMessage", handle: s.onMessage(deleteMessage),
		summary: "Delete a message for good",
		answers: []answer{gives[outcome](200, "It is deleted."), noMessage, badDisk},
	}, {
		pattern: "GET /api/v1/ports/{name}/telephone", name: "attachConsolePhone", handle: s.telephone,
		summary: "Plug the console's telephone into an analog port, as a WebSocket",
		query: []parameter{
			takes[bool]("replace", "Displace a telephone that is attached; otherwise the socket closes with 4409."),
			takes[bool]("lifted", "Start with the handset lifted."),
			takes[string]("id", "The client's own name: it may displace a socket that gave the same."),
		},
		answers: []answer{
			{status: http.StatusSwitchingProtocols, meaning: "The socket is open."},
			fails(400, "The handshake or the id is wrong."), fails(403, "The page is of another origin."),
			fails(404, "There is no such analog port."), fails(426, "The request is not a WebSocket handshake."),
		},
	}, {
		pattern: "GET /api/v1/ports/{name}/line", name: "attachPhone", access: portPassword, handle: s.port,
		summary: "Plug a telephone into an analog port, as a WebSocket",
		answers: []answer{
			{status: http.StatusSwitchingProtocols, meaning: "The telephone is attached."},
			fails(400, "The handshake is wrong."), fails(404, "There is no such analog port."),
			fails(426, "The request is not a WebSocket handshake."),
		},
	}})
}

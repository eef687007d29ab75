package api

import "testing"

func TestStatusOfNamedLines(t *testing.T) {
	r := newRig(t, false)
	r.expect("POST /api/v1/lines/lobby/sensors/smoke", token, "", 202, "accepted")
	r.expect("GET /api/v1/status?line=gone&line=lobby", token, "", 200, `"lines":[{"name":"lobby"`)
	r.expect("GET /api/v1/status?line=lobby", token, "", 200, `"reporting":[{"line":"lobby"`)
	r.expect("GET /api/v1/status?line=gone", token, "", 200, `{"lines":[],"reporting":[]}`)
}

func TestButtonDoesNotListASensorsDestinations(t *testing.T) {
	newRig(t, false).expect("GET /api/v1/lines/lobby/report", token, "", 200, `{"destinations":[]}`)
}

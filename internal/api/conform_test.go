package api

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"

	"github.com/ata/ata/internal/exchange"
	"github.com/ata/ata/internal/generated"
)

var openAPI = sync.OnceValues(func() (*openapi3.T, error) { return openapi3.NewLoader().LoadFromFile(openAPIPath) })

// documented finds the request's operation in the OpenAPI file, or returns nil.
func documented(doc *openapi3.T, request *http.Request) *routers.Route {
	mux := http.NewServeMux()
	for path := range doc.Paths.Map() {
		mux.Handle(path, http.NotFoundHandler())
	}
	_, path := mux.Handler(request)
	item := doc.Paths.Value(path)
	if item == nil || item.Operations()[request.Method] == nil {
		return nil
	}
	return &routers.Route{Spec: doc, Path: path, PathItem: item, Method: request.Method, Operation: item.GetOperation(request.Method)}
}

// conforms holds a response to the OpenAPI file, and leaves its body to be read.
// The rig passes every response through it.
func conforms(request *http.Request, response *http.Response) error {
	doc, err := openAPI()
	if err != nil {
		return err
	}
	route := documented(doc, request)
	if route == nil {
		if response.StatusCode < http.StatusBadRequest && request.Method != http.MethodHead {
			return fmt.Errorf("the route is missing: run %q", generated.Command)
		}
		return nil
	}
	var body []byte
	endless := response.Header.Get("Content-Type") == "text/event-stream"
	if !endless {
		defer response.Body.Close()
		if body, err = io.ReadAll(response.Body); err != nil {
			return err
		}
		response.Body = io.NopCloser(bytes.NewReader(body))
	}
	return openapi3filter.ValidateResponse(request.Context(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: &openapi3filter.RequestValidationInput{Request: request, Route: route},
		Status:                 response.StatusCode,
		Header:                 response.Header,
		Body:                   io.NopCloser(bytes.NewReader(body)),
		Options:                &openapi3filter.Options{IncludeResponseStatus: true, ExcludeResponseBody: endless},
	})
}

func TestOpenAPIFileIsValid(t *testing.T) {
	doc, err := openAPI()
	must(t, err)
	must(t, doc.Validate(t.Context()))
}

func TestWrongAnswersDoNotConform(t *testing.T) {
	for _, c := range []struct {
		path   string
		status int
		body   string
		good   bool
	}{
		{"/api/v1/status", 200, `{"lines":[],"reporting":[]}`, true},
		{"/api/v1/status", 200, `{"lines":null,"reporting":[]}`, false},
		{"/api/v1/status", 200, `{"lines":[{"name":"lobby"}],"reporting":[]}`, false},
		{"/api/v1/status", 401, `{"error":1}`, false},
		{"/api/v1/status", 418, `{"error":"teapot"}`, false},
		{"/api/v1/nothing", 200, `{}`, false},
	} {
		response := &http.Response{
			StatusCode: c.status,
			Header:     http.Header{"Content-Type": {"application/json"}},
			Body:       io.NopCloser(strings.NewReader(c.body)),
		}
		if err := conforms(httptest.NewRequest(http.MethodGet, c.path, nil), response); (err == nil) != c.good {
			t.Errorf("%s %d %s: got %v", c.path, c.status, c.body, err)
		}
	}
}

func TestEveryRouteAsksForTheTokenAsDocumented(t *testing.T) {
	r := newRig(t, false)
	doc, err := openAPI()
	must(t, err)
	for path, item := range doc.Paths.Map() {
		for method, op := range item.Operations() {
			response := r.send(method+" "+strings.NewReplacer("{", "", "}", "").Replace(path), "", "")
			response.Body.Close()
			if guarded := len(*op.Security) > 0; guarded != (response.StatusCode == http.StatusUnauthorized) {
				t.Errorf("%s %s without a token: got %d", method, path, response.StatusCode)
			}
		}
	}
}

func TestAnswersDuringACallConform(t *testing.T) {
	r := newRig(t, false)
	doc, err := openAPI()
	must(t, err)
	events := r.send("GET /api/v1/events", token, "")
	defer events.Body.Close()
	conn := r.plugIn(token)
	r.liftAndHearTone(conn)
	r.dial(conn, "119")
	for lines := bufio.NewScanner(events.Body); lines.Scan(); {
		data, ok := strings.CutPrefix(lines.Text(), "data: ")
		if !ok {
			continue
		}
		var event map[string]any
		must(t, json.Unmarshal([]byte(data), &event))
		must(t, doc.Components.Schemas["Event"].Value.VisitJSON(event))
		if event["kind"] == string(exchange.CallPlaced) {
			r.expect("GET /api/v1/status", token, "", http.StatusOK, `"kind":"emergency"`)
			return
		}
	}
	t.Error("the digits placed no call")
}

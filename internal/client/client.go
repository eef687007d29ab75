// Package client calls a running adapter's HTTP API.
package client

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
)

const (
	timeout        = 10 * time.Second
	maxAnswerBytes = 256 << 20
)

// Client is one adapter's API. Its methods return the JSON of the answer.
type Client struct {
	URL   string // such as http://127.0.0.1:8080
	Token string
	TLS   *tls.Config // nil trusts the system's authorities
}

// Status returns the present state of every line.
func (c Client) Status(ctx context.Context) (json.RawMessage, error) {
	return c.do(ctx, http.MethodGet, "status", nil)
}

// Calls returns the latest call records of a line, or of every line if it is empty.
func (c Client) Calls(ctx context.Context, line string, limit int) (json.RawMessage, error) {
	return c.do(ctx, http.MethodGet, "calls?"+url.Values{"line": {line}, "limit": {strconv.Itoa(limit)}}.Encode(), nil)
}

// Report presses a line's report button.
func (c Client) Report(ctx context.Context, line string) (json.RawMessage, error) {
	return c.do(ctx, http.MethodPost, lineRoute(line, "report"), nil)
}

// Sense signals one of a line's sensors.
func (c Client) Sense(ctx context.Context, line, sensor string) (json.RawMessage, error) {
	return c.do(ctx, http.MethodPost, lineRoute(line, "sensors/"+url.PathEscape(sensor)), nil)
}

// Cancel stops a line's report.
func (c Client) Cancel(ctx context.Context, line string) (json.RawMessage, error) {
	return c.do(ctx, http.MethodDelete, lineRoute(line, "report"), nil)
}

// Reload makes the adapter read its configuration again.
func (c Client) Reload(ctx context.Context) (json.RawMessage, error) {
	return c.do(ctx, http.MethodPost, "reload", nil)
}

// Test starts a rehearsal, which sends the report to the number to unless that is empty.
func (c Client) Test(ctx context.Context, line, to string) (json.RawMessage, error) {
	body, _ := json.Marshal(map[string]string{"to": to}) // text always encodes
	return c.do(ctx, http.MethodPost, lineRoute(line, "test"), body)
}

// Drill replays an earthquake warning as a drill.
func (c Client) Drill(ctx context.Context, warning []byte) (json.RawMessage, error) {
	return c.do(ctx, http.MethodPost, "quake?drill=true", warning)
}

func lineRoute(line, action string) string { return "lines/" + url.PathEscape(line) + "/" + action }

func (c Client) do(ctx context.Context, method, route string, body []byte) (json.RawMessage, error) {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	response, err := c.open(ctx, method, route, body)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	return readAnswer(response)
}

func (c Client) open(ctx context.Context, method, route string, body []byte) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, method, strings.TrimRight(c.URL, "/")+"/api/v1/"+route, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Close = true
	request.Header.Set("Authorization", "Bearer "+c.Token)
	if body != nil {
		request.Header.Set("Content-Type", "application/json")
	}
	// A redirect would turn a report's POST into a GET, whose success means nothing.
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, TLSClientConfig: c.TLS, TLSHandshakeTimeout: timeout}
	response, err := (&http.Client{CheckRedirect: stay, Transport: transport}).Do(request)
	if err != nil {
		return nil, fmt.Errorf("no answer from the adapter at %s: %w", request.URL.Host, errors.Unwrap(err))
	}
	return response, nil
}

func readAnswer(response *http.Response) (json.RawMessage, error) {
	data, err := io.ReadAll(io.LimitReader(response.Body, maxAnswerBytes))
	if err != nil {
		return nil, fmt.Errorf("reading the adapter's answer: %w", err)
	}
	var answer struct{ Error string }
	isJSON := json.Unmarshal(data, &answer) == nil
	switch {
	case isJSON && response.StatusCode/100 == 2:
		return data, nil
	case response.StatusCode == http.StatusUnauthorized:
		return nil, errors.New("the adapter refused the token: it takes http.token, or else the one in the file \"token\" in its state_dir")
	case answer.Error != "":
		return nil, errors.New(answer.Error)
	}
	return nil, fmt.Errorf("%s answered %q, but not as an adapter does", response.Request.URL.Host, response.Status)
}

package notify

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"
	"unicode"
)

// Webhook posts notices as JSON.
type Webhook struct {
	URL    string
	Secret string // a bearer token; may be empty
}

type payload struct {
	Version  int       `json:"version"`
	ID       string    `json:"id,omitempty"`
	Line     string    `json:"line"`
	Number   string    `json:"number,omitempty"`
	Trigger  string    `json:"trigger"`
	Summary  string    `json:"summary"`
	Text     string    `json:"text,omitempty"`
	Time     time.Time `json:"time"`
	Position *Position `json:"position,omitempty"`
	Map      string    `json:"map,omitempty"`
	Address  string    `json:"address,omitempty"`
	Drill    bool      `json:"drill"`
	Failure  bool      `json:"failure"`
}

// Validate says why nothing could be sent, without quoting the URL or the secret.
func (w Webhook) Validate() error {
	u, err := url.Parse(w.URL)
	switch {
	case err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "":
		return errors.New("the webhook is not an http or https URL")
	case strings.ContainsFunc(w.Secret, unicode.IsControl):
		return errors.New("the webhook's secret holds a control character")
	}
	return nil
}

// String names the webhook by its host alone: the rest of a URL is often a secret.
func (w Webhook) String() string {
	if u, err := url.Parse(w.URL); err == nil && u.Host != "" {
		return "webhook at " + u.Host
	}
	return "webhook"
}

// Send succeeds on a 2xx status. It follows no redirect, which could turn the
// POST into a GET or take the secret elsewhere.
func (w Webhook) Send(ctx context.Context, n Notice) error {
	if err := w.Validate(); err != nil {
		return err
	}
	err := w.post(ctx, n)
	if quoting, ok := errors.AsType[*url.Error](err); ok {
		err = quoting.Err
	}
	if err != nil {
		return fmt.Errorf("%s: %w", w, err)
	}
	return nil
}

func (w Webhook) post(ctx context.Context, n Notice) error {
	body, err := json.Marshal(n.payload())
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, sendTimeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, w.URL, bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Close = true // reports are rare, and an idle connection may have died
	request.Header.Set("Content-Type", "application/json")
	if w.Secret != "" {
		request.Header.Set("Authorization", "Bearer "+w.Secret)
	} else if user := request.URL.User; user != nil {
		password, _ := user.Password()
		request.SetBasicAuth(user.Username(), password)
	}
	response, err := http.DefaultTransport.RoundTrip(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	switch code := response.StatusCode; code / 100 {
	case 2:
		return nil
	case 3:
		return fmt.Errorf("answered %d, a redirect: configure the final URL", code)
	default:
		return fmt.Errorf("answered %d %s", code, http.StatusText(code))
	}
}

func (n Notice) payload() payload {
	p := payload{
		Version: 1, ID: n.ID, Line: n.Line, Number: n.Number, Trigger: n.Trigger, Summary: n.headline(), Text: n.Text,
		Time: n.Time, Position: n.Position, Address: n.Address, Drill: n.Drill, Failure: n.Failure,
	}
	if n.Position != nil {
		p.Map = n.Position.mapLink()
	}
	return p
}

package api

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"
)

const (
	maxBodyBytes = 64 << 10
	bodyTimeout  = 10 * time.Second
)

// outcome is the answer of a route that has no data to return.
type outcome struct {
	Status string `json:"status"`
}

// failure is the answer of every route that refuses.
type failure struct {
	Error string `json:"error"`
}

func writeJSON[T any](w http.ResponseWriter, code int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(code)
	_ = json.NewEncoder(w).Encode(body) // fails only if the client has gone
}

func writeError(w http.ResponseWriter, code int, message string) {
	writeJSON(w, code, failure{message})
}

// peekBody leaves the body to be read again. It answers a bad one itself, and returns false.
func peekBody(w http.ResponseWriter, r *http.Request) ([]byte, bool) {
	control := http.NewResponseController(w)
	_ = control.SetReadDeadline(time.Now().Add(bodyTimeout))
	data, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBodyBytes))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		writeError(w, http.StatusRequestEntityTooLarge, fmt.Sprintf("the body is over the limit of %d bytes", maxBodyBytes))
		return nil, false
	} else if err != nil {
		writeError(w, http.StatusBadRequest, "bad request body: "+err.Error())
		return nil, false
	}
	_ = control.SetReadDeadline(time.Time{}) // or it would end a request that waits for another node
	r.Body = io.NopCloser(bytes.NewReader(data))
	return data, true
}

// readJSON reads an optional body. It answers a bad one itself, and returns false.
func readJSON[T any](w http.ResponseWriter, r *http.Request) (body T, ok bool) {
	data, ok := peekBody(w, r)
	if !ok {
		return body, false
	}
	var err error
	if data = trimBody(data); len(data) > 0 {
		err = decodeStrictly(data, &body)
	}
	if err != nil {
		writeError(w, http.StatusBadRequest, "bad request body: "+strings.TrimPrefix(err.Error(), "json: "))
	}
	return body, err == nil
}

func trimBody(data []byte) []byte { return bytes.TrimSpace(bytes.TrimPrefix(data, []byte("\ufeff"))) }

// decodeStrictly refuses unknown keys: whoever sends {"drill":true} to the
// report button does not want a real report.
func decodeStrictly[T any](data []byte, into *T) error {
	if data[0] != '{' || !json.Valid(data) {
		return errors.New("it must be empty or one JSON object")
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(into)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%q must be a %s", wrong.Field, wrong.Type.Kind())
	}
	return err
}

// withJSONErrors puts the router's own 404 and 405 into JSON.
func withJSONErrors(mux *http.ServeMux) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if _, pattern := mux.Handler(r); pattern == "" {
			w = &jsonErrors{ResponseWriter: w}
		}
		mux.ServeHTTP(w, r)
	})
}

// jsonErrors rewrites what a library sends with [http.Error].
type jsonErrors struct {
	http.ResponseWriter
	failure int
}

func (w *jsonErrors) WriteHeader(code int) {
	if code >= http.StatusBadRequest {
		w.failure = code
		return
	}
	w.ResponseWriter.WriteHeader(code)
}

func (w *jsonErrors) Write(text []byte) (int, error) {
	if w.failure == 0 {
		return w.ResponseWriter.Write(text)
	}
	writeError(w.ResponseWriter, w.failure, strings.TrimSpace(string(text)))
	return len(text), nil
}

func (w *jsonErrors) Unwrap() http.ResponseWriter { return w.ResponseWriter }

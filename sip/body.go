package sip

import (
	"bytes"
	"io"
	"mime"
	"mime/multipart"
	"strings"

	sipgo "github.com/emiago/sipgo/sip"
)

const (
	sdpType = "application/sdp"

	// maxNesting bounds multipart bodies within multipart bodies.
	maxNesting = 4
)

func setSDP(msg sipgo.Message, body []byte) {
	if body != nil {
		contentType := sipgo.ContentTypeHeader(sdpType)
		msg.AppendHeader(&contentType)
		msg.SetBody(body)
	}
}

func contentType(msg headed) string {
	if types := msg.GetHeaders("Content-Type"); len(types) > 0 {
		return types[0].Value()
	}
	return ""
}

// mediaType returns a content type in lower case and without parameters.
func mediaType(contentType string) string {
	name, _, _ := strings.Cut(contentType, ";")
	return strings.ToLower(strings.TrimSpace(name))
}

func isMultipart(contentType string) bool {
	return strings.HasPrefix(mediaType(contentType), "multipart/")
}

// sdpOf returns a message's session description, or nil if it has none. A
// body with no stated type is taken to be one.
func sdpOf(msg sipgo.Message) []byte {
	kind := contentType(msg)
	if kind == "" {
		kind = sdpType
	}
	return findSDP(kind, msg.Body(), maxNesting)
}

func findSDP(contentType string, body []byte, depth int) []byte {
	switch {
	case len(bytes.TrimSpace(body)) == 0:
		return nil
	case mediaType(contentType) == sdpType:
		return body
	case !isMultipart(contentType) || depth == 0:
		return nil
	}
	parts := multipart.NewReader(bytes.NewReader(body), boundary(contentType))
	for {
		part, err := parts.NextPart()
		if err != nil {
			return nil
		}
		content, _ := io.ReadAll(part) // a missing last boundary spoils nothing
		if found := findSDP(part.Header.Get("Content-Type"), content, depth-1); found != nil {
			return found
		}
	}
}

// boundary also reads one that should have been quoted and was not.
func boundary(contentType string) string {
	if _, params, err := mime.ParseMediaType(contentType); err == nil {
		return params["boundary"]
	}
	_, params := splitParams(contentType)
	return strings.Trim(params.GetOr("boundary", ""), `"`)
}

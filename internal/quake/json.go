package quake

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
)

// scalar is a JSON value as text. The feeds write one field now as a number,
// now as a string and now as null.
type scalar string

func (s *scalar) UnmarshalJSON(raw []byte) error {
	switch raw[0] {
	case '"':
		return json.Unmarshal(raw, (*string)(s))
	case '{', '[':
		return fmt.Errorf("%.20q stands where a number or a text belongs", raw)
	case 'n':
		*s = ""
	default:
		*s = scalar(raw)
	}
	return nil
}

func (s scalar) number() *float64 { return parseNumber(string(s)) }

// flag is true or false, quoted or not. Anything else is an error, since a
// guess could turn a drill into a warning.
type flag bool

func (f *flag) UnmarshalJSON(raw []byte) error {
	text := string(bytes.Trim(raw, `" `))
	value, err := strconv.ParseBool(text)
	if err != nil && text != "null" && text != "" {
		return fmt.Errorf("%.20q stands where true or false belongs", text)
	}
	*f = flag(value)
	return nil
}

// parseJSON reads an object, an array of them, or several of either in a row.
func parseJSON(text []byte) (reports []Report, err error) {
	objects, err := splitJSON(text)
	if err != nil {
		return nil, fmt.Errorf("the message is not valid JSON: %w", err)
	}
	for _, object := range objects {
		switch report, err := parseObject(object); {
		case err == nil:
			reports = append(reports, report)
		case !errors.Is(err, ErrNoWarning):
			return nil, err
		}
	}
	return reports, nil
}

func splitJSON(text []byte) (objects []json.RawMessage, err error) {
	decoder := json.NewDecoder(bytes.NewReader(text))
	for {
		var value json.RawMessage
		if err := decoder.Decode(&value); errors.Is(err, io.EOF) {
			return objects, nil
		} else if err != nil {
			return nil, err
		}
		elements := []json.RawMessage{value}
		if value[0] == '[' {
			elements = nil
			if err := json.Unmarshal(value, &elements); err != nil {
				return nil, err
			}
		}
		objects = append(objects, elements...)
	}
}

// parseObject tells the feeds apart by their keys.
func parseObject(object []byte) (Report, error) {
	var keys struct {
		Code, Type     scalar
		EventID, Issue json.RawMessage
	}
	switch err := json.Unmarshal(object, &keys); {
	case err != nil:
	case keys.Code != "" && keys.Code != p2pWarningCode, keys.Type != "" && keys.Type != wolfxWarningType:
		return Report{}, ErrNoWarning
	case keys.Type != "" || keys.EventID != nil:
		return readAs(new(wolfxReport), "Wolfx", object)
	case keys.Code != "" || keys.Issue != nil:
		return readAs(new(p2pReport), "P2PQuake", object)
	}
	return Report{}, errors.New(`the JSON is neither P2PQuake's (an object with "code" or "issue") nor Wolfx's (one with "EventID")`)
}

func readAs(message interface{ read() (Report, error) }, feed string, object []byte) (report Report, err error) {
	if err = json.Unmarshal(object, message); err == nil {
		report, err = message.read()
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		err = fmt.Errorf("%s cannot be a JSON %s", wrong.Field, wrong.Value)
	}
	if err != nil {
		return Report{}, fmt.Errorf("%s JSON: %w", feed, err)
	}
	return report, nil
}

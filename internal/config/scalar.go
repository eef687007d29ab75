package config

import (
	"encoding"
	"errors"
	"fmt"
	"net/netip"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A choice is a string type with a fixed set of values.
type choice interface{ Choices() []string }

func choices[T ~string](values ...T) []string {
	names := make([]string, len(values))
	for i, v := range values {
		names[i] = string(v)
	}
	return names
}

// parseScalar makes a value of type t from the text in the file. Its errors
// continue a sentence that starts with that text.
func parseScalar(t reflect.Type, text string) (reflect.Value, error) {
	value := reflect.New(t)
	var err error
	switch v := value.Interface().(type) {
	case *bool:
		*v, err = parseBool(text)
	case *int:
		*v, err = parseInt(text)
	case *float64:
		*v, err = parseFloat(text)
	case *time.Duration:
		*v, err = parseDuration(text)
	case *netip.AddrPort:
		*v, err = parseListen(text)
	case *netip.Addr:
		*v, err = parseAddr(text)
	case *netip.Prefix:
		*v, err = parseNetwork(text)
	case encoding.TextUnmarshaler:
		err = v.UnmarshalText([]byte(text))
	case choice:
		text = strings.ToLower(text)
		if !slices.Contains(v.Choices(), text) {
			err = fmt.Errorf("is not one of: %s", strings.Join(v.Choices(), ", "))
			if word := closest(text, v.Choices()); word != "" {
				err = fmt.Errorf("%w; did you mean %q?", err, word)
			}
		}
		value.Elem().SetString(text)
	default:
		value.Elem().SetString(text)
	}
	return value.Elem(), err
}

func parseBool(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return false, errors.New("is not true or false")
}

func parseInt(text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return 0, errors.New("is not a whole number")
	}
	return n, nil // an overflow saturates, and the key's range then names the limit
}

var decimalPattern = regexp.MustCompile(`^[+-]?[0-9.]+$`)

func parseFloat(text string) (float64, error) {
	n, err := strconv.ParseFloat(text, 64)
	if err != nil || !decimalPattern.MatchString(text) {
		return 0, errors.New("is not a decimal number, such as 12.5")
	}
	return n, nil
}

var durationPart = regexp.MustCompile(`([\d.]+) *([a-z]+) *`)

func parseDuration(text string) (time.Duration, error) {
	d, err := time.ParseDuration(durationPart.ReplaceAllString(strings.ToLower(text), "$1$2"))
	if err != nil {
		return 0, errors.New("is not a duration with a unit, such as 30s, 5m or 1h30m")
	}
	return d, nil
}

// checkRange holds a number or duration to a range tag.
func checkRange(value reflect.Value, bounds string) error {
	from, to, bounded := strings.Cut(bounds, "..")
	if !bounded {
		return nil
	}
	least, _ := parseScalar(value.Type(), from)
	most, _ := parseScalar(value.Type(), to)
	if less(value, least) || less(most, value) {
		return fmt.Errorf("is outside the range %s to %s", from, to)
	}
	return nil
}

func less(a, b reflect.Value) bool {
	if a.CanFloat() {
		return a.Float() < b.Float()
	}
	return a.Int() < b.Int()
}

// formats check plain text and may rewrite it. dir is the file's folder.
var formats = map[string]func(text, dir string) (string, error){
	"broker":   formatBroker,
	"endpoint": formatEndpoint,
	"etcd":     formatEtcd,
	"payload":  formatPayload,
	"topic":    formatTopic,
	"host":     formatHost,
	"name":     formatName,
	"path":     formatPath,
	"server":   formatServer,
}

var (
	namePattern = regexp.MustCompile(`^[\pL\pN][\pL\pM\pN_.-]{0,63}$`)
	hostPattern = regexp.MustCompile(`^[\w-]+(\.[\w-]+)*\.?$`)
)

func formatName(text, _ string) (string, error) {
	if !namePattern.MatchString(text) {
		return "", errors.New("is not a name: use up to 64 letters, digits, '-', '_' and '.', starting with a letter or digit")
	}
	return text, nil
}

func formatPath(text, dir string) (string, error) {
	if filepath.IsAbs(text) {
		return text, nil
	}
	return filepath.Join(dir, text), nil
}

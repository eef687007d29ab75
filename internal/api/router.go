package api

import (
	"net/http"
	"reflect"
	"strings"
)

// route is one method and path, with all that the OpenAPI file says of it.
type route struct {
	pattern string // as for [http.ServeMux]
	name    string // what a generated client calls it
	summary string
	access  access // any but anyone implies the answers 401, 403 and 429
	handle  http.HandlerFunc
	query   []parameter
	body    reflect.Type // read by [readJSON], which implies 400 and 413
	file    string       // what the body holds, if it is a file in a format of its own
	answers []answer
}

// access is who may use a route. A row that does not say needs the token.
type access uint8

const (
	apiToken     access = iota
	portPassword        // or the token; the handler checks, as it knows the port
	anyone
)

type parameter struct {
	name, meaning string
	typ           reflect.Type
}

// answer is one status of a route, in one media type.
type answer struct {
	status    int
	meaning   string
	mediaType string
	body      reflect.Type // of a stream, each event's
}

func takes[T any](name, meaning string) parameter {
	return parameter{name, meaning, reflect.TypeFor[T]()}
}

func jsonBody[T any]() reflect.Type { return reflect.TypeFor[T]() }

func gives[T any](status int, meaning string) answer {
	return answer{status, meaning, "application/json", reflect.TypeFor[T]()}
}

func givesText(status int, mediaType, meaning string) answer {
	return answer{status, meaning, mediaType, reflect.TypeFor[string]()}
}

func streams[Event any](meaning string) answer {
	return answer{http.StatusOK, meaning, "text/event-stream", reflect.TypeFor[Event]()}
}

func fails(status int, meaning string) answer { return gives[failure](status, meaning) }

// router asks for the token before it says whether a path under /api/ exists.
func (s *server) router() http.Handler {
	public, private := http.NewServeMux(), http.NewServeMux()
	guarded := s.withToken(withJSONErrors(private))
	public.Handle("/api/", guarded)
	for _, r := range s.routes() {
		private.Handle(r.pattern, r.handle) // open routes too, so that their other methods get 405
		if r.access != apiToken {
			public.Handle(r.pattern, r.handle)
		} else if !strings.Contains(r.pattern, " /api/") {
			public.Handle(r.pattern, guarded)
		}
	}
	s.addNodeRoutes(public)
	return withJSONErrors(public)
}

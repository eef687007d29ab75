package api

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/ata/ata/internal/generated"
)

const openAPIPath = "../../docs/openapi.yaml"

const openAPIOpening = `# Written from internal/api/routes.go by "` + generated.Command + `". Do not edit.
openapi: 3.1.0
info:
  title: ata
  version: "1"
  description: The HTTP API of the ata telephone adapter. Answers may gain fields in later releases.
servers:
  - url: http://127.0.0.1:8080
    description: The default http.listen.
`

// These types are the part of OpenAPI 3.1 that the file uses.
type (
	apiDocument struct {
		Paths      map[string]map[string]apiOperation `yaml:"paths"`
		Components apiComponents                      `yaml:"components"`
	}
	apiComponents struct {
		Security map[string]apiSecurity `yaml:"securitySchemes"`
		Schemas  map[string]*apiSchema  `yaml:"schemas"`
	}
	apiSecurity  struct{ Type, Scheme, Description string }
	apiOperation struct {
		ID         string                `yaml:"operationId"`
		Summary    string                `yaml:"summary"`
		Security   []map[string][]string `yaml:"security"`
		Parameters []apiParameter        `yaml:"parameters,omitempty"`
		Request    *apiBody              `yaml:"requestBody,omitempty"`
		Responses  map[string]apiBody    `yaml:"responses"`
	}
	apiParameter struct {
		Name, In    string
		Description string `yaml:",omitempty"`
		Required    bool   `yaml:",omitempty"`
		Schema      *apiSchema
	}
	apiBody struct {
		Description string
		Content     map[string]apiMedia `yaml:",omitempty"`
	}
	apiMedia struct {
		Schema *apiSchema
		Event  *apiSchema `yaml:"x-event-data,omitempty"` // 3.1 has no word for a stream's items
	}
)

func TestOpenAPIFileIsCurrent(t *testing.T) {
	types, paths := newAPITypes(t), make(map[string]map[string]apiOperation)
	for _, r := range new(server).routes() {
		method, path, _ := strings.Cut(strings.ReplaceAll(r.pattern, "{$}", ""), " ")
		path = strings.ReplaceAll(path, "...}", "}")
		if r.name == "" || r.summary == "" || len(r.answers) == 0 {
			t.Errorf("%s needs a name, a summary and answers", r.pattern)
		}
		if paths[path] == nil {
			paths[path] = make(map[string]apiOperation)
		}
		paths[path][strings.ToLower(method)] = describeRoute(r, types)
	}
	security := map[string]apiSecurity{
		"token":        {"http", "bearer", "http.token, or else the one generated in state_dir/token."},
		"portPassword": {"http", "bearer", "An analog port's password, which opens that port only."},
	}
	file := bytes.NewBufferString(openAPIOpening)
	encoder := yaml.NewEncoder(file)
	encoder.SetIndent(2)
	must(t, encoder.Encode(apiDocument{paths, apiComponents{security, types.schemas}}))
	must(t, encoder.Close())
	generated.Check(t, openAPIPath, file.Bytes())
}

var wildcard = regexp.MustCompile(`\{(\w+)`)

func describeRoute(r route, types *apiTypes) apiOperation {
	op := apiOperation{ID: r.name, Summary: r.summary, Responses: make(map[string]apiBody)}
	for _, match := range wildcard.FindAllStringSubmatch(r.pattern, -1) {
		op.Parameters = append(op.Parameters, apiParameter{Name: match[1], In: "path", Required: true, Schema: ofType("string")})
	}
	for _, p := range r.query {
		op.Parameters = append(op.Parameters, apiParameter{Name: p.name, In: "query", Description: p.meaning, Schema: types.describe(p.typ)})
	}
	var implied []answer
	if r.access != anyone {
		op.Security = append(op.Security, map[string][]string{"token": {}})
		implied = append(implied, fails(401, "The token is wrong or missing."),
			fails(403, "The console's cookie came from another origin."), fails(429, "This address has sent too many wrong tokens."))
	}
	if r.access == portPassword {
		op.Security = append(op.Security, map[string][]string{"portPassword": {}})
	}
	if r.file != "" {
		op.Request = &apiBody{r.file, map[string]apiMedia{"application/octet-stream": {Schema: ofType("string")}}}
	}
	if r.body != nil {
		op.Request = &apiBody{"May be empty. An unknown key is refused.", map[string]apiMedia{"application/json": {Schema: types.request(r.body)}}}
		implied = append(implied, fails(400, "The body is wrong."), fails(413, "The body is over "+strconv.Itoa(maxBodyBytes)+" bytes."))
	}
	for _, a := range slices.Concat(implied, r.answers) { // the row's own words win
		status := strconv.Itoa(a.status)
		op.Responses[status] = describeAnswer(a, op.Responses[status].Content, types)
	}
	return op
}

// describeAnswer adds a to the other media types of its status.
func describeAnswer(a answer, content map[string]apiMedia, types *apiTypes) apiBody {
	if content == nil {
		content = make(map[string]apiMedia)
	}
	if a.mediaType == "text/event-stream" {
		content[a.mediaType] = apiMedia{Schema: ofType("string"), Event: types.describe(a.body)}
	} else if a.body != nil {
		content[a.mediaType] = apiMedia{Schema: types.describe(a.body)}
	}
	return apiBody{a.meaning, content}
}

package server_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"mime"
	"net/http"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/server"
	"github.com/tgdb/tgdb/internal/server/wire"
)

// spec returns openapi.yaml, made strict: an answer may have no key that the file lacks.
var spec = sync.OnceValue(func() *openapi3.T {
	doc, err := openapi3.NewLoader().LoadFromFile("openapi.yaml")
	if err != nil {
		panic(err)
	}
	for _, schema := range doc.Components.Schemas {
		closeObjects(schema)
	}
	return doc
})

func closeObjects(ref *openapi3.SchemaRef) {
	if ref == nil {
		return
	}
	for _, property := range ref.Value.Properties {
		ref.Value.AdditionalProperties.Has = new(false)
		closeObjects(property)
	}
	closeObjects(ref.Value.Items)
}

var sessionID = regexp.MustCompile(`^/v1/sessions/\w+$`)

// checkAgainstSpec sees every answer of every test in this package.
func checkAgainstSpec(t *testing.T, request *http.Request, a answer) {
	t.Helper()
	response := spec().Components.Responses["Failure"]
	if a.status == http.StatusOK {
		item := spec().Paths.Value(sessionID.ReplaceAllString(request.URL.Path, "/v1/sessions/{session}"))
		if item == nil {
			return // a file of the page
		}
		response = item.GetOperation(request.Method).Responses.Status(a.status)
	}
	kind, _, _ := mime.ParseMediaType(a.header.Get("Content-Type"))
	content := response.Value.Content[kind]
	if content == nil {
		t.Errorf("openapi.yaml has no answer of type %q for %s", kind, request.URL.Path)
	} else if kind == "application/json" && content.Schema != nil {
		checkJSON(t, content.Schema.Value, []byte(a.body))
	}
}

func checkJSON(t *testing.T, schema *openapi3.Schema, data []byte) {
	t.Helper()
	var value any
	err := json.Unmarshal(data, &value)
	if err == nil {
		err = schema.VisitJSON(value)
	}
	if err != nil {
		t.Errorf("%.500s\ndoes not fit openapi.yaml: %.500s", data, err)
	}
}

func TestSpecIsValidAndServed(t *testing.T) {
	must(t, spec().Validate(t.Context()))
	file, err := os.ReadFile("openapi.yaml")
	must(t, err)
	if start(t, server.Config{}).get("/v1/openapi.yaml").ok().body != string(file) {
		t.Error("the server has another file")
	}
}

func TestSpecHasExactlyTheRoutes(t *testing.T) {
	line := func(method, path string, public bool, params []string) string {
		return fmt.Sprintln(method, path, "public:", public, slices.Sorted(slices.Values(params)))
	}
	var served, described []string
	for _, r := range server.Routes() {
		served = append(served, line(r.Method, r.Path, r.Public, r.Params))
	}
	for path, item := range spec().Paths.Map() {
		for method, operation := range item.Operations() {
			var params []string
			for _, p := range operation.Parameters {
				if p.Value.Name != "timeout" {
					params = append(params, p.Value.Name)
				}
			}
			described = append(described, line(method, path, operation.Security != nil, params))
		}
	}
	sameSet(t, "routes", served, described)
}

func TestSpecHasExactlyTheKeys(t *testing.T) {
	schemas := spec().Components.Schemas
	for name, value := range map[string]any{
		"Query": wire.Query{}, "Transform": wire.Transform{}, "ScriptSettings": wire.ScriptSettings{},
		"SessionAction": wire.SessionAction{}, "Session": wire.Session{}, "Event": wire.Event{}, "Error": wire.Error{},
		"Summary": wire.Summary{}, "ImportReport": tgdb.ImportReport{}, "Info": tgdb.Info{}, "Commit": tgdb.Commit{}, "Binding": gretl.Binding{},
	} {
		var keys []string
		for _, field := range reflect.VisibleFields(reflect.TypeOf(value)) {
			if key, _, _ := strings.Cut(field.Tag.Get("json"), ","); key != "" {
				keys = append(keys, key)
			}
		}
		sameSet(t, name, keys, slices.Collect(maps.Keys(schemas[name].Value.Properties)))
	}
}

func TestSpecGivesEachCodeItsStatus(t *testing.T) {
	code := spec().Components.Schemas["Error"].Value.Properties["code"].Value
	for _, name := range code.Enum {
		listed := regexp.MustCompile(fmt.Sprintf(`%d:[^.]*\b%s\b`, wire.Code(name.(string)).Status(), name))
		if !listed.MatchString(code.Description) {
			t.Errorf("no match for %s", listed)
		}
	}
}

func TestSpecExamplesRun(t *testing.T) {
	c := start(t, server.Config{})
	for _, path := range []string{"/v1/query", "/v1/transform"} {
		c.post(path, spec().Paths.Value(path).Post.RequestBody.Value.Content["application/json"].Example).ok()
	}
}

func sameSet(t *testing.T, what string, inCode, inSpec []string) {
	t.Helper()
	slices.Sort(inCode)
	slices.Sort(inSpec)
	if !slices.Equal(inCode, inSpec) {
		t.Errorf("%s in the code:\n%v\nin openapi.yaml:\n%v", what, inCode, inSpec)
	}
}

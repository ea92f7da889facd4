package xmi_test

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tgdb/tgdb/graph"
	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
)

var update = flag.Bool("update", false, "rewrite the results in testdata/*.cases")

// A testCase is a part of a .cases file: "=== title", each file after "--- name", and last
// "--- result". The file "flags" holds the import's flags, and box.ecore lies beside the others.
type testCase struct {
	title, input, result string

	opts   importer.Options
	files  fstest.MapFS
	models []string
}

const resultLine = "--- result\n"

func expand(text string) string {
	const markup = `xmlns:xmi="http://www.omg.org/XMI" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" `
	return strings.NewReplacer(
		"$NS", markup+`xmlns:b="urn:box" xmlns:t="urn:box/tools"`,
		"$EC", markup+`xmlns:ecore="`+ecore.EcoreURI+`"`,
		"$E", ecore.EcoreURI,
	).Replace(text)
}

func caseFiles(t testing.TB) []string {
	paths, err := filepath.Glob("testdata/*.cases")
	if err != nil || len(paths) == 0 {
		t.Fatal(paths, err)
	}
	return paths
}

func readCases(t testing.TB, path string) (cases []*testCase) {
	box := &fstest.MapFile{Data: []byte(readFile(t, "testdata/box.ecore"))}
	for _, text := range strings.Split("\n"+readFile(t, path), "\n=== ")[1:] {
		c := &testCase{files: fstest.MapFS{"box.ecore": box}}
		c.title, text, _ = strings.Cut(text, "\n")
		c.input, c.result, _ = strings.Cut(text, resultLine)
		c.opts.FS = c.files
		for _, file := range strings.Split("\n"+c.input, "\n--- ")[1:] {
			name, content, _ := strings.Cut(file, "\n")
			c.add(name, expand(content))
		}
		cases = append(cases, c)
	}
	return cases
}

func (c *testCase) add(name, content string) {
	switch option, value, _ := strings.Cut(strings.TrimSpace(content), " "); {
	case name != "flags":
		if c.files[name] = (&fstest.MapFile{Data: []byte(content)}); filepath.Ext(name) == ".xmi" {
			c.models = append(c.models, name)
		}
	case option == "--schema":
		c.opts.Schemas = inputs(value)
	case option == "--edge-class":
		c.opts.EdgeClasses = []string{value}
	default:
		c.opts.Strict = option == "--strict"
	}
}

func TestCases(t *testing.T) {
	for _, path := range caseFiles(t) {
		var rewritten []string
		for _, c := range readCases(t, path) {
			t.Run(c.title, func(t *testing.T) {
				g, summary, err := tryImport(t, c.opts, c.models...)
				got := outcome(t, g, summary, err)
				rewritten = append(rewritten, "=== "+c.title+"\n"+strings.TrimSpace(c.input)+"\n"+resultLine+got)
				if !*update {
					equalText(t, got, c.result)
				}
				if err == nil {
					c.checkRoundTrip(t, g)
				}
			})
		}
		if *update {
			if err := os.WriteFile(path, []byte(strings.Join(rewritten, "\n")), 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
}

// checkRoundTrip puts the export beside the case's metamodels, and demands the same objects from it.
func (c *testCase) checkRoundTrip(t testing.TB, g *txn.Graph) {
	first := exported(t, g)
	c.files["export.xmi"] = &fstest.MapFile{Data: []byte(first)}
	again, _, err := tryImport(t, c.opts, "export.xmi")
	if err != nil {
		t.Fatalf("%v in\n%s", err, first)
	}
	if len(c.models) == 1 { // a part from another file moves into its container
		equalText(t, objects(t, again), objects(t, g))
	}
	equalText(t, exported(t, again), first)
}

func outcome(t testing.TB, g *txn.Graph, summary *importer.Summary, err error) string {
	if fault, ok := errors.AsType[*source.Error](err); ok && fault.Hint != "" {
		return fmt.Sprintf("error: %v\nhint: %s\n", err, fault.Hint)
	} else if err != nil {
		return fmt.Sprintf("error: %v\n", err)
	}
	text := objects(t, g)
	for _, warning := range summary.Warnings {
		text += fmt.Sprintf("warning: %v\n", warning)
	}
	return text
}

// objects has a line for each vertex, and each edge that is an object: its number, its xmi:id,
// the attributes that differ from their defaults, and its neighbours by their roles.
func objects(t testing.TB, g *txn.Graph) string {
	var roles []string
	objectClasses := map[string]bool{}
	for _, c := range metamodelOf(t, g).Classes {
		objectClasses[c.Mapped] = true
		for _, f := range c.Own {
			if !f.IsAttribute() && !slices.Contains(roles, f.Name) {
				roles = append(roles, f.Name)
			}
		}
	}
	var out strings.Builder
	for _, kind := range []graph.ElementKind{graph.VertexElement, graph.EdgeElement} {
		for el := range g.Members(kind, g.Schema().Root(kind).Family()) {
			if objectClasses[g.Class(el).Name] {
				out.WriteString(object(g, el, roles) + "\n")
			}
		}
	}
	return out.String()
}

func object(g *txn.Graph, el graph.Element, roles []string) string {
	words := []string{fmt.Sprint(el.Handle()), g.Class(el).Name}
	if id := g.Label(el); id != "" {
		words = append(words, "#"+id)
	}
	for _, a := range g.Class(el).Attributes {
		if v := g.Get(el, a); !v.Equal(a.Default) {
			words = append(words, a.Name+"="+v.Brief())
		}
	}
	if el.Kind() == graph.EdgeElement {
		alpha, omega := g.Ends(el.Edge())
		return fmt.Sprintf("e%s %d->%d", strings.Join(words, " "), alpha, omega)
	}
	for _, role := range roles {
		if found := byRole(g, el.Vertex(), role); len(found) > 0 {
			words = append(words, fmt.Sprintf("%s=%d", role, found))
		}
	}
	return strings.Join(words, " ")
}

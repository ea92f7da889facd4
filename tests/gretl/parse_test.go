package gretl

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"unicode/utf16"

	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/txn/txntest"
)

// printed runs a script on the town, and returns its SysOut.
func printed(t *testing.T, script *gretl.Script) string {
	t.Helper()
	var out strings.Builder
	tx := txntest.Scratch(t)
	load(t, tx, mainGraph, town)
	if _, err := gretl.Run(t.Context(), tx, gretl.Options{Graph: mainGraph, Stdout: &out}, script); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestStatementsAreToldFromQueries(t *testing.T) {
	for _, statement := range []string{
		"Delete <== V", "Delet <== V", "x := 1", "f() := 1", "a ::= Call b", "Call a", "transformation T;",
		"import home.*;", "import home.*; Delete <== V", "// why\nIteratively", "CreateVertexClas A",
	} {
		if !gretl.IsStatement(statement) {
			t.Errorf("%q is taken for a query", statement)
		}
	}
	for _, query := range []string{
		"", "V", "1 + 1", "f()", "x = 1", "x and y", "from v: V report v end", "let x := 1 in x", "not x",
		"import home.*; V{Room}", "x where x := 1", "using a: a", `"Delete <== V"`,
	} {
		if gretl.IsStatement(query) {
			t.Errorf("%q is taken for a statement", query)
		}
	}
}

func TestAnUnfinishedScriptIsToldFromAWrongOne(t *testing.T) {
	for script, unfinished := range map[string]bool{
		"Delete":                       true,
		"Delete <== from v: V":         true,
		"Iteratively Delete <== V;":    true,
		"MatchReplace a('$') --> b":    true,
		"MatchReplace ('$":             true,
		"CreateVertexClass A":          true,
		"Delete <== from v: V;":        false,
		"MatchReplace ('1 +') <== V":   false,
		"Delete V":                     false,
		"MatchReplace a('$') --> b <=": false,
	} {
		if _, err := gretl.Parse(text(script), nil); err == nil || errors.Is(err, greql.ErrIncomplete) != unfinished {
			t.Errorf("%s gives %v; want it unfinished: %t", script, err, unfinished)
		}
	}
}

func TestDeepNestingIsRefused(t *testing.T) {
	const depth = 100_000
	for _, script := range []string{
		strings.Repeat("Iteratively ", depth),
		strings.Repeat("a ::= ", depth),
		"CreateListDomain " + strings.Repeat("List<", depth),
	} {
		if _, err := gretl.Parse(text(script), nil); !errors.Is(err, greql.ErrLimit) {
			t.Errorf("%.30s... gives %v", script, err)
		}
	}
}

func TestAScriptSavedAnotherWayDoesTheSame(t *testing.T) {
	const script = "// Zoë\nname := \"Zoë\";\nSysOut <== name; // done\n"
	wide := []byte{0xFF, 0xFE}
	for _, unit := range utf16.Encode([]rune(script)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for way, content := range map[string]string{
		"byte-order mark": "\uFEFF" + script,
		"CRLF":            strings.ReplaceAll(script, "\n", "\r\n"),
		"CR":              strings.ReplaceAll(script, "\n", "\r"),
		"UTF-16":          string(wide),
		"Latin-1":         strings.ReplaceAll(script, "ë", "\xEB"),
	} {
		path := filepath.Join(t.TempDir(), "script.gretl")
		if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
		parsed, err := gretl.ParseFile(path)
		if err != nil {
			t.Fatalf("%s: %v", way, err)
		}
		if got, guessed := printed(t, parsed), parsed.Warnings() != nil; got != "Zoë\n" || guessed != (way == "Latin-1") {
			t.Errorf("%s: it prints %q and warns %q", way, got, parsed.Warnings())
		}
	}
}

func TestABundleNeedsNoFiles(t *testing.T) {
	files := fstest.MapFS{
		"a/main.gretl": {Data: []byte(`ExecuteTransformation "part.gretl"; ExecuteTransformation "b/main.gretl";`)},
		"b/main.gretl": {Data: []byte(`ExecuteTransformation "part.gretl";`)},
		"a/part.gretl": {Data: []byte(`SysOut <== "a";`)},
		"b/part.gretl": {Data: []byte(`SysOut <== "b";`)},
	}
	original, err := gretl.Parse(text(`transformation All; ExecuteTransformation "a/main.gretl";`), gretl.Files{FS: files})
	if err != nil {
		t.Fatal(err)
	}
	clear(files)
	bundled, err := gretl.ParseBundle(original.Bundle())
	if err != nil {
		t.Fatal(err)
	}
	if got := printed(t, bundled); got != "a\nb\n" {
		t.Errorf("it prints %q", got)
	}
	if bundled.Name() != "All" || len(bundled.Files()) != 5 || !slices.Equal(bundled.Files(), original.Files()) {
		t.Errorf("it is called %s, with the files %q", bundled.Name(), bundled.Files())
	}
}

func TestAPartOfAFileKeepsItsLinesInABundle(t *testing.T) {
	part := text("\nAssert <== false;")
	part.LinesBefore = 5
	script, err := gretl.Parse(part, nil)
	if err == nil {
		script, err = gretl.ParseBundle(script.Bundle())
	}
	if err != nil {
		t.Fatal(err)
	}
	tx := txntest.Scratch(t)
	load(t, tx, mainGraph, town)
	result, err := gretl.Run(t.Context(), tx, gretl.Options{Graph: mainGraph, Trace: true}, script)
	if err == nil || !strings.HasPrefix(err.Error(), "script:7:1:") || result.Steps[0].Line != 7 {
		t.Errorf("got %v, with the steps %+v", err, result.Steps)
	}
}

func TestABrokenBundleIsRefused(t *testing.T) {
	for bundle, want := range map[string]string{
		``:   "not a bundle",
		`[]`: "no script",
		`[{"name":"a","text":"ExecuteTransformation 'testdata/top.gretl';"}]`:     "not among the scripts",
		`[{"name":"a","text":"ExecuteTransformation 'b';","executes":{"b":"a"}}]`: "executes itself",
	} {
		if _, err := gretl.ParseBundle([]byte(bundle)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %s", bundle, err, want)
		}
	}
}

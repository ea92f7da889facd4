package greql

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
	"github.com/tgdb/tgdb/txn/txntest"
)

var update = flag.Bool("update", false, "write the present results into testdata")

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// workshop returns the tutorial's graph, which the test may change.
func workshop(t testing.TB) *txn.Graph {
	t.Helper()
	text := must(os.ReadFile(testenv.Root(t, "examples", "workshop", "workshop.tg")))
	tx := txntest.Scratch(t)
	inputs := []importer.Input{{Name: "workshop.tg", Reader: strings.NewReader(string(text))}}
	must(importer.Import(t.Context(), tx, inputs, importer.Options{}))
	return must(tx.Graph("main"))
}

// prepare returns the program of the last line of a text. The lines before it of the form
// "name() := query" define helpers.
func prepare(env *Env, text string) (*Program, error) {
	for {
		line, rest, _ := strings.Cut(text, "\n")
		name, body, ok := strings.Cut(line, "() := ")
		if !ok {
			break
		}
		env.SetHelper(name, must(Parse(&source.Text{Name: name, Content: body}, Paper)))
		text = rest
	}
	q, err := Parse(&source.Text{Content: text}, Paper)
	if err != nil {
		return nil, err
	}
	return env.Prepare(q), nil
}

// outcome returns the text form of a value, or an error with its place and hint.
func outcome(v fmt.Stringer, err error) string {
	if err == nil {
		return v.String()
	}
	if fault, ok := errors.AsType[*source.Error](err); ok && fault.Hint != "" {
		return "error: " + err.Error() + "\nhint: " + fault.Hint
	}
	return "error: " + err.Error()
}

// eachCase runs a file of testdata. Empty lines separate its cases, and a line "----" separates the
// input of a case from its expected output. A paragraph without that line is a comment.
func eachCase(t *testing.T, file string, run func(input string) string) {
	t.Helper()
	path := filepath.Join("testdata", file)
	text := strings.ReplaceAll(string(must(os.ReadFile(path))), "\r\n", "\n")
	cases := strings.Split(strings.TrimSpace(text), "\n\n")
	for i, c := range cases {
		input, want, ok := strings.Cut(c, "\n----")
		if !ok {
			continue
		}
		got := strings.TrimSpace(run(input))
		if cases[i] = input + "\n----\n" + got; got != strings.TrimSpace(want) && !*update {
			t.Errorf("%s\n---- got\n%s\n---- want%s", input, got, want)
		}
	}
	if *update {
		if err := os.WriteFile(path, []byte(strings.Join(cases, "\n\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

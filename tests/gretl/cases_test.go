package gretl

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/txn"
	"github.com/tgdb/tgdb/txn/txntest"
)

var update = flag.Bool("update", false, "rewrite the expected output in testdata")

// A scriptCase is a part of a file in testdata:
//
//	== what it shows [flags]
//	a script, which runs on town.tg
//	----
//	what it prints, then its error, or its count and the lines that the graph loses and gains
type scriptCase struct{ title, script, want string }

func readCases(t testing.TB, path string) []scriptCase {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var cases []scriptCase
	for _, part := range strings.Split("\n"+string(data), "\n== ")[1:] {
		var c scriptCase
		c.title, part, _ = strings.Cut(part, "\n")
		c.script, c.want, _ = strings.Cut(part, "\n----")
		c.script, c.want = strings.TrimRight(c.script, "\n"), strings.TrimSpace(c.want)
		cases = append(cases, c)
	}
	return cases
}

func caseFiles(t testing.TB) []string {
	paths, _ := filepath.Glob("testdata/*.txt")
	if len(paths) == 0 {
		t.Fatal("testdata has no cases")
	}
	return paths
}

func TestScripts(t *testing.T) {
	for _, path := range caseFiles(t) {
		var updated []string
		for _, c := range readCases(t, path) {
			t.Run(filepath.Base(path)+"/"+c.title, func(t *testing.T) {
				got := c.run(t, false)
				if !testing.Short() {
					if plain := c.run(t, true); plain != got {
						t.Errorf("optimised, it gives\n%s\nbut as written\n%s", got, plain)
					}
				}
				if *update {
					c.want = got
				} else if got != c.want {
					t.Errorf("%s\ngives\n%s\nwant\n%s", c.script, got, c.want)
				}
			})
			updated = append(updated, fmt.Sprintf("== %s\n%s\n----\n%s\n", c.title, c.script, c.want))
		}
		if *update {
			if err := os.WriteFile(path, []byte(strings.Join(updated, "\n")), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	}
}

// options reads the flags in the case's title, and adds the graphs that they ask for.
func (c scriptCase) options(t *testing.T, tx *txn.Tx, out *strings.Builder) (o gretl.Options, loader gretl.Loader, verify bool) {
	flags := flag.NewFlagSet(c.title, flag.ContinueOnError)
	flags.StringVar(&o.Into, "into", "", "")
	flags.StringVar(&o.TargetSchema, "target-schema", "", "")
	flags.StringVar(&o.TargetGraphClass, "target-graph-class", "", "")
	flags.IntVar(&o.MaxRounds, "max-rounds", 0, "")
	flags.BoolVar(&o.Trace, "trace", false, "")
	flags.BoolVar(&verify, "verify", false, "")
	flags.Func("dialect", "", func(name string) (err error) { o.Dialect, err = greql.ParseDialect(name); return err })
	flags.Func("graph", "", func(name string) error { load(t, tx, name, "testdata/"+name+".tg"); return nil })
	flags.Func("limit", "", func(value string) error { o.Params = map[string]graph.Value{"limit": graph.String(value)}; return nil })
	sandbox := flags.Bool("sandbox", false, "")
	if _, given, ok := strings.Cut(c.title, " --"); ok {
		if err := flags.Parse(strings.Fields("--" + given)); err != nil {
			t.Fatal(err)
		}
	}
	o.Graph, o.Stdout, o.Stderr = mainGraph, out, prefixed{"stderr: ", out}
	if !*sandbox {
		loader, o.OpenGraph = gretl.Files{FS: os.DirFS("testdata")}, opener
		o.DrawGraph = func(_ context.Context, g *txn.Graph, path string) error {
			fmt.Fprintf(out, "drawn: %s as %s\n", g.Schema().Name(), path)
			return nil
		}
	}
	return o, loader, verify
}

type prefixed struct {
	prefix string
	out    *strings.Builder
}

func (p prefixed) Write(line []byte) (int, error) {
	p.out.WriteString(p.prefix)
	return p.out.Write(line)
}

// run also checks that a failed run changes nothing, and that a new graph leaves its source alone.
func (c scriptCase) run(t *testing.T, noOptimize bool) string {
	var out strings.Builder
	tx := txntest.Scratch(t)
	before := describe(t, load(t, tx, mainGraph, town))
	o, loader, verify := c.options(t, tx, &out)
	o.NoOptimize = noOptimize
	graphs, result := tx.Graphs(), &gretl.Result{}

	script, err := gretl.Parse(text(c.script), loader)
	if err == nil && verify {
		err = gretl.Verify(t.Context(), tx, o, script)
	} else if err == nil {
		result, err = gretl.Run(t.Context(), tx, o, script)
	}
	for _, s := range result.Steps {
		fmt.Fprintf(&out, "%*s%s at %s:%d: calls %d, rounds %d, matches %d, applied %d, skipped %d\n",
			2*s.Depth, "", s.Operation, s.File, s.Line, s.Calls, s.Rounds, s.Matches, s.Applied, s.Skipped)
	}

	changes := difference(before, describe(t, graphOf(t, tx, mainGraph)))
	if (err != nil || o.Into != "") && changes != "" || err != nil && !slices.Equal(graphs, tx.Graphs()) {
		t.Errorf("the store has the graphs %q, and the source has changed by\n%s", tx.Graphs(), changes)
	}
	switch {
	case err != nil:
		render.Error(&out, err, render.Options{})
	case o.Into != "":
		fmt.Fprintln(&out, strings.Join(describe(t, graphOf(t, tx, o.Into)), "\n"))
	default:
		fmt.Fprintf(&out, "count %d\n%s", result.Count, changes)
	}
	return strings.TrimSpace(out.String())
}

func difference(before, after []string) string {
	var lines strings.Builder
	for _, line := range before {
		if !slices.Contains(after, line) {
			lines.WriteString("- " + line + "\n")
		}
	}
	for _, line := range after {
		if !slices.Contains(before, line) {
			lines.WriteString("+ " + line + "\n")
		}
	}
	return lines.String()
}

func TestEveryOperationHasACase(t *testing.T) {
	words := map[string]bool{}
	for _, path := range caseFiles(t) {
		for _, c := range readCases(t, path) {
			for _, word := range strings.Fields(c.script) {
				words[word] = words[word] || !strings.Contains(c.want, "error:")
			}
		}
	}
	for _, op := range gretl.Operations() {
		if !words[op.Name] {
			t.Errorf("no case that succeeds uses %s", op.Name)
		}
	}
}

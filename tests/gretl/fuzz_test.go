package gretl

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn/txntest"
)

// seedCases returns all cases, or in a short run the first of each file.
func seedCases(f *testing.F) (seeds []scriptCase) {
	for _, path := range caseFiles(f) {
		cases := readCases(f, path)
		if testing.Short() {
			cases = cases[:1]
		}
		seeds = append(seeds, cases...)
	}
	return seeds
}

func FuzzScript(f *testing.F) {
	for _, c := range seedCases(f) {
		f.Add(c.script, strings.Contains(c.title, "--into"))
	}
	f.Fuzz(func(t *testing.T, script string, into bool) {
		gretl.IsStatement(script)
		survive(t, script, into)
	})
}

func FuzzTemplate(f *testing.F) {
	for _, c := range seedCases(f) {
		if operation, rest, _ := strings.Cut(c.script, " "); operation == "MatchReplace" {
			template, _, _ := strings.Cut(rest, "<==")
			f.Add(template)
		}
	}
	f.Fuzz(func(t *testing.T, template string) {
		survive(t, "MatchReplace "+template+" <== union(V, E);", false)
		survive(t, "CreateSubgraph "+template+" <== V{Person};", false)
	})
}

// survive demands that a text is refused at a place, or else runs: to an intact graph, or to an
// error that leaves the graph as it was.
func survive(t *testing.T, content string, into bool) {
	script, err := gretl.Parse(text(content), nil)
	if err != nil {
		if fault, ok := errors.AsType[*source.Error](err); !ok || fault.Line == 0 {
			t.Fatalf("%v has no place", err)
		}
		return
	}
	tx := txntest.Scratch(t)
	before := txntest.Dump(load(t, tx, mainGraph, town))
	o := gretl.Options{Graph: mainGraph, MaxRounds: 8, MemoryLimit: 1 << 20, Trace: true, Stdout: io.Discard, Stderr: io.Discard}
	if into {
		o.Into = "out"
	}
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	if _, err = gretl.Run(ctx, tx, o, script); err == nil {
		return
	}
	if strings.Contains(err.Error(), "internal error") && !strings.Contains(content, "internal") {
		t.Fatal(err)
	}
	if txntest.Dump(graphOf(t, tx, mainGraph)) != before || !slices.Equal(tx.Graphs(), []string{mainGraph}) {
		t.Fatalf("the store has changed in spite of %v", err)
	}
}

package gretl

import (
	"context"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/export"
	"github.com/tgdb/tgdb/gretl"
	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
	"github.com/tgdb/tgdb/txn/txntest"
)

// classNumber finds the numbers that TG gives classes, which shift when a class is added.
var classNumber = regexp.MustCompile(`^((?:abstract )?(?:Graph|Vertex|Edge)Class) \d+`)

const (
	town      = "testdata/town.tg"
	mainGraph = "main"
)

// load imports a file as a graph of the transaction.
func load(t testing.TB, tx *txn.Tx, name, path string) *txn.Graph {
	t.Helper()
	if _, err := importer.Import(t.Context(), tx, []importer.Input{{Name: path}}, importer.Options{Graph: name}); err != nil {
		t.Fatal(err)
	}
	return graphOf(t, tx, name)
}

func graphOf(t testing.TB, tx *txn.Tx, name string) *txn.Graph {
	t.Helper()
	g, err := tx.Graph(name)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// opener serves AddSourceGraph.
func opener(ctx context.Context, path string) (*txn.Graph, func(), error) {
	tx := txn.Scratch()
	if _, err := importer.Import(ctx, tx, []importer.Input{{Name: path}}, importer.Options{}); err != nil {
		tx.Rollback()
		return nil, nil, err
	}
	g, err := tx.Graph(mainGraph)
	return g, tx.Rollback, err
}

func text(content string) *source.Text { return &source.Text{Name: "script", Content: content} }

func parse(t testing.TB, script string) *gretl.Script {
	t.Helper()
	parsed, err := gretl.Parse(text(script), nil)
	if err != nil {
		t.Fatal(err)
	}
	return parsed
}

// schemaLines returns the declarations of a graph's schema as TG has them.
func schemaLines(t testing.TB, g *txn.Graph) []string {
	t.Helper()
	var tg strings.Builder
	if _, err := export.To(t.Context(), g, &tg, "tg"); err != nil {
		t.Fatal(err)
	}
	declarations, _, _ := strings.Cut(tg.String(), "\nGraph\"")
	return strings.Split(declarations, "\n")[1:]
}

// describe returns a line for each declaration and each element of a graph.
func describe(t testing.TB, g *txn.Graph) []string {
	t.Helper()
	lines := schemaLines(t, g)
	for i, line := range lines {
		lines[i] = classNumber.ReplaceAllString(line, "$1")
	}
	return slices.Concat(lines, strings.Split(strings.TrimSuffix(txntest.Dump(g), "\n"), "\n"))
}

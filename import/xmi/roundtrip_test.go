package xmi_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/export"
	"github.com/tgdb/tgdb/export/tg"
	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/txn"
	"github.com/tgdb/tgdb/txn/txntest"
)

// exportFile writes a graph into a folder of its own.
func exportFile(t testing.TB, g *txn.Graph) (path, content string) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "out.xmi")
	if _, err := export.ToFile(t.Context(), g, path, ""); err != nil {
		t.Fatal(err)
	}
	return path, readFile(t, path)
}

func exported(t testing.TB, g *txn.Graph) string {
	t.Helper()
	var out strings.Builder
	if _, err := export.To(t.Context(), g, &out, "xmi"); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// checkRoundTrip demands that the export of a graph gives an equal graph, and that one the same file.
func checkRoundTrip(t testing.TB, g *txn.Graph, opts importer.Options) (again *txn.Graph) {
	t.Helper()
	path, first := exportFile(t, g)
	again = mustImport(t, opts, path)
	equalText(t, txntest.Dump(again), txntest.Dump(g))
	equalText(t, exported(t, again), first)
	return again
}

func TestSetsSurviveExport(t *testing.T) {
	eachSet(t, func(t *testing.T, set *modelSet) {
		g := mustImport(t, set.options(), set.Models...)
		again := checkRoundTrip(t, g, set.options())
		equalText(t, string(tg.Schema(again.Schema())), string(tg.Schema(g.Schema())))
		set.check(t, again)
	})
}

// TestSetsWithoutMetamodel also shows that an export keeps what inference could not interpret: with
// the metamodel, it gives the graph of the original files.
func TestSetsWithoutMetamodel(t *testing.T) {
	eachSet(t, func(t *testing.T, set *modelSet) {
		folder := t.TempDir()
		var copies []string
		for _, model := range set.Models {
			copies = append(copies, filepath.Join(folder, filepath.Base(model)))
			if err := os.WriteFile(copies[len(copies)-1], []byte(readFile(t, model)), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		g := mustImport(t, importer.Options{}, copies...)
		checkRoundTrip(t, g, importer.Options{})
		path, _ := exportFile(t, g)
		set.check(t, mustImport(t, set.options(), path))
	})
}

package language

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/source"
)

// begin returns a write transaction on a new store. When the test ends it is
// committed, and the store is checked.
func begin(t testing.TB) *tgdb.Tx {
	t.Helper()
	db, err := tgdb.Open(filepath.Join(t.TempDir(), "test.tgdb"), &tgdb.Options{Create: true})
	if err != nil {
		t.Fatal(err)
	}
	ctx := context.WithoutCancel(t.Context())
	tx, err := db.Begin(ctx, true)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := errors.Join(tx.Commit(ctx), errors.Join(db.Check(ctx)...), db.Close()); err != nil {
			t.Error(err)
		}
	})
	return tx
}

// load imports a file as the named graph, unless the transaction has that graph.
func load(t testing.TB, tx *tgdb.Tx, graph, file string) {
	t.Helper()
	if _, err := tx.Graph(graph); err == nil {
		return
	}
	if _, err := tx.Import(t.Context(), &tgdb.ImportOptions{Graph: graph}, file); err != nil {
		t.Fatal(err)
	}
}

// workshop returns a transaction whose main graph is the tutorial's.
func workshop(t testing.TB) *tgdb.Tx {
	t.Helper()
	tx := begin(t)
	load(t, tx, "main", testenv.Root(t, "examples", "workshop", "workshop.tg"))
	return tx
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func parse(t *testing.T, query string) *greql.Query {
	t.Helper()
	parsed, err := greql.Parse(&source.Text{Name: "query", Content: query}, greql.Paper)
	if err != nil {
		t.Fatal(err)
	}
	return parsed
}

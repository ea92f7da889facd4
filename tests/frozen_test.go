package tests

import (
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/storage"
)

// Later versions must pass this test unchanged, on the stores as they are.
func TestAStoreOfEachReleasedFormatOpensWhole(t *testing.T) {
	for version := 1; version <= storage.FormatVersion; version++ {
		t.Run(fmt.Sprint("v", version), func(t *testing.T) {
			dir := filepath.Join("testdata", "stores", fmt.Sprint("v", version))
			store := unpackStore(t, filepath.Join(dir, "store.tgdb.gz"))
			wantExport := func(file string, args ...string) {
				t.Helper()
				if got := export(t, store, filepath.Ext(file)[1:], args...); got != contentOf(t, filepath.Join(dir, file)) {
					t.Fatalf("the export differs from %s:\n%s", file, got)
				}
			}
			mustRun(t, "check", store)
			wantExport("main.tg")
			wantExport("library.xmi", "--graph", "library")
			wantAnswer(t, store, `from b: V{sea.Buoy} with isDefined(b.name) and b.name = "buoy 600" report id(b), inDegree(b) end`, "[[1240,1]]")
			wantAnswer(t, store, `getVertex("knots").pages`, "212", "--graph", "library")
			if log := logOf(t, store); len(log) != 10 || log[8].Undoes != 8 || log[9].Command != "transform sources/grow.gretl" {
				t.Errorf("the log is %+v", log)
			}
			run(t, "transform", store, writeScript(t, "MatchReplace (Book) <== V{Shelf};"), "--graph", "library").expect(t, 3, "rules.gretl:2:")

			mustRun(t, "undo", store)
			wantExport("main-undone.tg")
			mustRun(t, "undo", store)
			wantExport("main-undone.tg", "--graph", "dropped")
		})
	}
}

func unpackStore(t *testing.T, packed string) string {
	t.Helper()
	unpacker, err := gzip.NewReader(strings.NewReader(contentOf(t, packed)))
	if err != nil {
		t.Fatal(err)
	}
	content, err := io.ReadAll(unpacker)
	if err != nil {
		t.Fatal(err)
	}
	store := newStore(t)
	if err := os.WriteFile(store, content, 0o644); err != nil {
		t.Fatal(err)
	}
	return store
}

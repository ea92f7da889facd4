package shell

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/backend"
	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/source"
)

func TestComplete(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	db, err := tgdb.Open(filepath.Join(t.TempDir(), "town.tgdb"), &tgdb.Options{Create: true})
	check(err)
	defer db.Close()
	_, err = db.Import(t.Context(), nil, testenv.Root(t, "import", "testdata", "town.tg"))
	check(err)
	session, err := backend.Over(db).NewSession(t.Context(), nil)
	check(err)
	defer session.Close()
	script, err := gretl.Parse(&source.Text{Content: "myHouses := V{House}"}, nil)
	check(err)
	_, err = session.Transform(t.Context(), script)
	check(err)

	for before, want := range map[string]string{
		"fora":                    "forall",
		"isAcy":                   "isAcyclic",
		"MergeV":                  "MergeVertices",
		"count(myH":               "myHouses",
		"from lamp: V report lam": "lamp",
		"V{":                      "House Place Room Square geo.Square",
		"V{House, ^R":             "Room",
		"E{R":                     "Road",
		"E{geo.":                  "geo.Lane",
		"v -->{r":                 "room",
		"v -->{Road @ thisEdge.l": "lane length lit",
		"v.r":                     "rents room rooms",
		"CreateVertices geo.S":    "geo.Square",
		".explain V{H":            "House",
		"'fora":                   "",
		"1 // fora":               "",
		"1 + ":                    "",
		".r":                      ".read .rollback",
		".mode js":                "json jsonl",
		".use ":                   "main",
		".schema H":               "Has House",
		".help isAcy":             "isAcyclic",
		".read complete":          "complete.go complete_test.go",
		".import ../she":          "../shell/",
	} {
		var got []string
		word, candidates := complete(t.Context(), session, before)
		for _, c := range candidates {
			got = append(got, c.text)
		}
		if strings.Join(got, " ") != want || !strings.HasSuffix(before, word) {
			t.Errorf("%q: got %q for the word %q, want %s", before, got, word, want)
		}
	}
	if faults := db.Check(t.Context()); len(faults) > 0 {
		t.Error(faults)
	}
}

package models

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/testenv"
)

// modelSet is the expected.json of a folder in shared/xmi.
type modelSet struct {
	Models    []string
	Objects   int
	Errors    []string `json:"emf_errors"`
	Published results
	Computed  results
	Samples   []struct {
		Position   int
		Attributes map[string]any
		References map[string][]int64
	}
}

type results struct {
	Queries map[string]struct {
		Result any
		Scores []any
	}
}

func TestSets(t *testing.T) {
	paths, err := filepath.Glob(testenv.Shared(t, "xmi", "*", "*", "expected.json"))
	if err != nil || len(paths) == 0 {
		t.Fatal(paths, err)
	}
	for _, path := range paths {
		folder, set := filepath.Dir(path), readSet(t, path)
		if len(set.Errors) > 0 || testing.Short() && set.Objects > 1000 {
			continue
		}
		t.Run(filepath.Base(folder), func(t *testing.T) {
			t.Parallel()
			db := importSet(t, folder, set)
			equal(t, "count(V)", query(t, db, "count(V)"), set.Objects)
			checkSamples(t, db, set)
			// The sizes of one benchmark share their queries.
			family := strings.TrimRight(strings.TrimRight(filepath.Base(folder), "0123456789"), "-")
			checkResults(t, db, family, set.Published)
			checkResults(t, db, family, set.Computed)
		})
	}
}

func readSet(t *testing.T, path string) (set modelSet) {
	decoder := json.NewDecoder(bytes.NewReader(readFile(t, path)))
	decoder.UseNumber()
	if err := decoder.Decode(&set); err != nil {
		t.Fatal(err)
	}
	return set
}

func importSet(t *testing.T, folder string, set modelSet) *tgdb.DB {
	db := openStore(t)
	var files []string
	for _, name := range set.Models {
		files = append(files, filepath.Join(folder, name))
	}
	if _, err := db.Import(t.Context(), nil, files...); err != nil {
		t.Fatal(err)
	}
	return db
}

func checkSamples(t *testing.T, db *tgdb.DB, set modelSet) {
	for _, sample := range set.Samples {
		feature := func(name string) string { return fmt.Sprintf("getVertex(%d).%s", sample.Position+1, name) }
		for name, want := range sample.Attributes {
			equal(t, feature(name), query(t, db, feature(name)), want)
		}
		for role, want := range sample.References {
			if got := positions(query(t, db, feature(role))); !slices.Equal(got, want) {
				t.Errorf("%s: got the objects %v, want %v", feature(role), got, want)
			}
		}
	}
}

// positions numbers the vertices of a result from 0, as expected.json does.
func positions(result any) (all []int64) {
	if v, ok := result.(tgdb.Vertex); ok {
		return []int64{v.ID - 1}
	}
	list, _ := result.([]any)
	for _, item := range list {
		all = append(all, positions(item)...)
	}
	return all
}

func checkResults(t *testing.T, db *tgdb.DB, family string, expected results) {
	for _, name := range slices.Sorted(maps.Keys(expected.Queries)) {
		want := expected.Queries[name].Result
		if scores := expected.Queries[name].Scores; scores != nil {
			var ranking []any
			for i, id := range want.([]any) {
				ranking = append(ranking, []any{id, scores[i]})
			}
			want = ranking
		}
		equal(t, name, query(t, db, string(readFile(t, filepath.Join("testdata", family, name+".greql")))), want)
	}
}

func openStore(t *testing.T) *tgdb.DB {
	t.Helper()
	db, err := tgdb.Open(filepath.Join(t.TempDir(), "test.tgdb"), &tgdb.Options{Create: true})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := errors.Join(append(db.Check(context.WithoutCancel(t.Context())), db.Close())...); err != nil {
			t.Error(err)
		}
	})
	return db
}

func readFile(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

func query(t *testing.T, db *tgdb.DB, text string) any {
	t.Helper()
	result, err := db.Query(t.Context(), text, nil)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return result
}

func equal(t *testing.T, what string, got, want any) {
	t.Helper()
	if spell(got) != spell(want) {
		t.Errorf("%s: got %s, want %s", what, spell(got), spell(want))
	}
}

// spell writes a value of Go or of JSON so that equal ones are the same text.
func spell(value any) string {
	switch value := value.(type) {
	case json.Number:
		if f, err := value.Float64(); err == nil && strings.ContainsAny(value.String(), ".eE") {
			return spell(f)
		}
		return value.String()
	case float64:
		return strconv.FormatFloat(value, 'e', -1, 64)
	case []any:
		var items []string
		for _, item := range value {
			items = append(items, spell(item))
		}
		return fmt.Sprint(items)
	}
	return fmt.Sprintf("%#v", value)
}

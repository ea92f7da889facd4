package models

import (
	"strings"
	"testing"

	"github.com/tgdb/tgdb/internal/testenv"
)

func TestWorkedExample(t *testing.T) {
	page := string(readFile(t, testenv.Root(t, "docs", "xmi.md")))
	for _, name := range []string{"town.ecore", "town.xmi"} {
		if !strings.Contains(page, string(readFile(t, testenv.Root(t, "import", "testdata", name)))) {
			t.Errorf("the page does not show %s as it is", name)
		}
	}
	db := importSet(t, testenv.Root(t, "import", "testdata"), modelSet{Models: []string{"town.xmi"}})
	for _, class := range query(t, db, "from t: types() report toString(t) end").([]any) {
		if !strings.Contains(page, "`"+class.(string)+"`") {
			t.Errorf("the page lacks the class %s", class)
		}
	}
	_, text, _ := strings.Cut(page, "```greql\n")
	text, _, _ = strings.Cut(text, "```")
	equal(t, "the page's query", query(t, db, text), []any{[]any{"Allée", int64(1), []any{"Café & bar"}}})
}

package gretl_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/gretl"
	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn/txntest"
)

func TestRegisterRefusesUnfitNames(t *testing.T) {
	for _, name := range []string{"", "Delete", "import", "transformation", "two words", "a.b", "1st", "`quoted`", " Padded"} {
		if err := gretl.Register(gretl.Description{Name: name}, parseNumber); err == nil {
			t.Errorf("%q was registered", name)
		}
	}
	if err := gretl.Register(gretl.Description{Name: "Unparsed"}, nil); err == nil {
		t.Error("an operation without a parser was registered")
	}
}

func TestARegisteredOperationIsLikeAnyOther(t *testing.T) {
	if err := registerNumber(); err != nil {
		t.Fatal(err)
	}
	if !slices.ContainsFunc(gretl.Operations(), func(d gretl.Description) bool { return d.Name == "Number" }) {
		t.Error("Operations does not list it")
	}
	tx, o := txntest.Scratch(t), gretl.Options{Graph: "main", Trace: true}
	workshop := importer.Input{Name: testenv.Root(t, "examples", "workshop", "workshop.tg")}
	if _, err := importer.Import(t.Context(), tx, []importer.Input{workshop}, importer.Options{}); err != nil {
		t.Fatal(err)
	}
	parse := func(text string) (*gretl.Script, error) {
		return gretl.Parse(&source.Text{Name: "s", Content: text}, nil)
	}
	g, _ := tx.Graph("main")
	before := txntest.Dump(g)

	for text, want := range map[string]string{
		"Numbr age from 1 <== V;":                          "s:1:1: unknown operation Numbr",
		"Number age from one <== V;":                       `s:1:17: expected the first number, found "one"`,
		"Assert <== true;\nNumber age from 1 <== V;":       "s:2:1: Number: v5: Team has no attribute age",
		"Assert <== true; Number age from 1 <== V{Person}": "s:1:1: a verifier may not change the graph",
	} {
		script, err := parse(text)
		if err == nil {
			err = gretl.Verify(t.Context(), tx, o, script)
		}
		if g, _ = tx.Graph("main"); err == nil || !strings.Contains(err.Error(), want) || txntest.Dump(g) != before {
			t.Errorf("%s gives %v, want %s and the graph unchanged", text, err, want)
		}
	}

	script, err := parse("Iteratively Number age from 1 <== V{Person};;")
	if err != nil {
		t.Fatal(err)
	}
	result, err := gretl.Run(t.Context(), tx, o, script)
	if err != nil || result.Steps[0].Rounds != 2 || result.Steps[1].Applied != 8 {
		t.Errorf("in a loop it gives %+v, %v", result, err)
	}
}

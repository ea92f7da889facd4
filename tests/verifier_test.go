package tests

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/graph"
)

// guardedStore returns the example program under its verifier, whose files no
// longer exist.
func guardedStore(t *testing.T) string {
	store, script := programStore(t), writeScript(t, `ExecuteTransformation "rules.gretl";`)
	rules := filepath.Join(filepath.Dir(script), "rules.gretl")
	if err := os.WriteFile(rules, []byte(contentOf(t, firmExample(t, "transforms", "verifier.gretl"))), 0o644); err != nil {
		t.Fatal(err)
	}
	mustRun(t, "verifier", store, script)
	if err := errors.Join(os.Remove(script), os.Remove(rules)); err != nil {
		t.Fatal(err)
	}
	return store
}

func TestAStoredVerifierGuardsEveryCommand(t *testing.T) {
	store := guardedStore(t)
	if out := mustRun(t, "verifier", store); !strings.Contains(out, "rules.gretl") {
		t.Errorf("the verifier is shown as %s", out)
	}
	check := staysUnchanged(t, store)
	invalid := strings.Replace(contentOf(t, firmExample(t, "program.xmi")), "<firm:End ", "<firm:Jmp ", 1)
	for _, args := range [][]string{
		{"transform", store, writeScript(t, loseStart)},
		{"transform", store, writeScript(t, loseStart), "--dry-run"},
		{"import", store, writeFile(t, "invalid.xmi", invalid), "--replace", "--schema", firmExample(t, "firm.ecore")},
	} {
		run(t, args...).expect(t, 3, `the verifier of graph "main"`, "rules.gretl:")
	}
	check()

	mustRun(t, "transform", store, writeScript(t, addOne))
	mustRun(t, "import", store, firmExample(t, "program.xmi"), "--replace")
	mustRun(t, "graphs", store, "rename", "main", "other")
	mustRun(t, "compact", store)
	run(t, "transform", store, writeScript(t, loseStart), "--graph", "other").expect(t, 3)
	mustRun(t, "verifier", store, "--remove", "--graph", "other")
	mustRun(t, "transform", store, writeScript(t, loseStart), "--graph", "other")
}

func TestAStoredVerifierGuardsTheLibrary(t *testing.T) {
	store := guardedStore(t)
	defer staysUnchanged(t, store)()
	db, err := tgdb.Open(store, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	err = db.Update(t.Context(), func(tx *tgdb.Tx) error {
		g, err := tx.Graph("")
		if err != nil {
			return err
		}
		return g.DeleteVertex(g.ByID(graph.VertexElement, 2).Vertex())
	})
	if _, refused := errors.AsType[*tgdb.AssertionError](err); !refused {
		t.Fatalf("deleting the Start gives %v", err)
	}
}

func TestAnUnfitVerifierIsRefused(t *testing.T) {
	store := programStore(t)
	defer staysUnchanged(t, store)()
	run(t, "verifier", store, writeScript(t, "Assert <== forall c: V{Const} @ c.value < 40;")).
		expect(t, 3, "script.gretl:2:", "Const {value: 40}", "not attached")
	run(t, "verifier", store, writeScript(t, "Assert <== true;\n"+addOne)).expect(t, 1, "script.gretl:3:")
	run(t, "verifier", store, writeScript(t, "valid() := true;")).expect(t, 1, "Assert")
}

func TestCheckReportsBrokenConstraints(t *testing.T) {
	store := importStore(t, writeFile(t, "pets.tg", `TGraph 2;
Schema test.Pets;
GraphClass Pets;
VertexClass Owner;
VertexClass Pet {age: Integer} ["Ages are positive." "forall p: V{Pet} @ p.age > 0" "from p: V{Pet} with p.age <= 0 reportSet p end"];
EdgeClass Owns from Owner (1,1) role owner to Pet (0,*) role pet;
Graph "pets" 0 Pets (2 1 2 1);
1 Owner <1>;
2 Pet <-1> 3;
1 Owns;
`))
	mustRun(t, "check", store, "--constraints")
	mustRun(t, "transform", store, writeScript(t, "MatchReplace (Pet | age = '0'), ('$') <== V{Owner};"))
	r := run(t, "check", store, "--constraints")
	r.expect(t, 3, "2 multiplicities or constraints are broken")
	const want = `main: Pet: Ages are positive.
  v3: Pet
main: Owns: multiplicity: each Pet must have (1,1) incoming Owns edges (role owner)
  v3: Pet has 0
`
	if r.Stdout != want {
		t.Errorf("got\n%s\nwant\n%s", r.Stdout, want)
	}
}

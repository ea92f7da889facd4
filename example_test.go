package tgdb_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/examples/firm"
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/source"
)

// openExample returns a temporary store of the program in examples/firm.
func openExample() (db *tgdb.DB, remove func()) {
	dir := must(os.MkdirTemp("", "tgdb"))
	db = must(tgdb.Open(filepath.Join(dir, "firm.tgdb"), &tgdb.Options{Create: true}))
	must(db.Import(context.Background(), &tgdb.ImportOptions{FS: firm.Files}, "program.xmi"))
	return db, func() {
		check(errors.Join(db.Check(context.Background())...))
		check(errors.Join(db.Close(), os.RemoveAll(dir)))
	}
}

func must[T any](result T, err error) T {
	check(err)
	return result
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func Example() {
	ctx := context.Background()
	db, remove := openExample()
	defer remove()

	script := must(tgdb.ReadScript("examples/firm/transforms/constant-folding.gretl"))
	const constants = "sort(from c: V{Const} report c.value end)"
	fmt.Println(must(db.Query(ctx, constants, nil)))
	must(db.Transform(ctx, nil, script))
	fmt.Println(must(db.Query(ctx, constants, nil)))
	must(db.Undo(ctx))
	fmt.Println(must(db.Query(ctx, constants, nil)))
	// Output:
	// [1 2 6 7 40]
	// [3 42]
	// [1 2 6 7 40]
}

func ExampleDB_Query() {
	db, remove := openExample()
	defer remove()

	found := must(db.Query(context.Background(), "using least: from c: V{Const} with c.value >= least reportSet c end",
		&tgdb.QueryOptions{Params: map[string]any{"least": 7}}))
	for _, member := range found.([]any) {
		v := member.(tgdb.Vertex)
		fmt.Println(v.ID, v.Type, v.Attributes["value"])
	}
	// Output:
	// 8 Const 7
	// 9 Const 40
}

func ExampleDB_Query_mistake() {
	db, remove := openExample()
	defer remove()

	_, err := db.Query(context.Background(), "count(V{Konst})", nil)
	if mistake, ok := errors.AsType[*source.Error](err); ok {
		fmt.Println(mistake.Line, mistake.Column, mistake.Hint)
	}
	// Output: 1 9 did you mean Const?
}

func ExampleDB_Transform() {
	ctx := context.Background()
	db, remove := openExample()
	defer remove()

	script := must(tgdb.ParseScript("double.gretl", `
		MatchReplace ('$' | value = '2 * $.value') <== V{Const};
		Assert <== forall c: V{Const} @ c.value < 50;`))
	_, err := db.Transform(ctx, nil, script)
	if failed, ok := errors.AsType[*tgdb.AssertionError](err); ok {
		fmt.Println("line", failed.Assert.Line, "fails for", failed.Culprits[0][0].Text)
	}
	fmt.Println(must(db.Query(ctx, "max(from c: V{Const} report c.value end)", nil)))
	// Output:
	// line 3 fails for v9: Const {value: 80}
	// 40
}

func ExampleDB_Update() {
	ctx := context.Background()
	db, remove := openExample()
	defer remove()

	err := db.Update(ctx, func(tx *tgdb.Tx) error {
		report := must(tx.Transform(ctx, nil, must(tgdb.ParseScript("drop.gretl", "Delete <== V{Const};"))))
		fmt.Println("deleted", report.Deleted.Vertices)
		fmt.Println("inside:", must(tx.Query(ctx, "count(V{Const})", nil)))
		fmt.Println("outside:", must(db.Query(ctx, "count(V{Const})", nil)))
		return errors.New("changed my mind")
	})
	fmt.Println(err, must(db.Query(ctx, "count(V{Const})", nil)))
	// Output:
	// deleted 5
	// inside: 0
	// outside: 5
	// changed my mind 5
}

func ExampleTx_CreateGraph() {
	ctx := context.Background()
	db, remove := openExample()
	defer remove()

	anyone := graph.EndDef{Class: "Person", Max: graph.Unbounded}
	schema := must(graph.NewSchema(graph.Definition{
		Name:       "example.People",
		GraphClass: graph.ClassDef{Name: "People"},
		Classes: []graph.ClassDef{
			{Name: "Person", Kind: graph.VertexElement, Attributes: []graph.AttributeDef{{Name: "name", Domain: graph.DomainRef{Name: "String"}}}},
			{Name: "Knows", Kind: graph.EdgeElement, From: anyone, To: anyone},
		},
	}))
	check(db.Update(ctx, func(tx *tgdb.Tx) error {
		g, person := must(tx.CreateGraph("people", schema)), schema.Class("Person")
		var previous graph.Vertex
		for _, name := range []string{"Ada", "Ben", "Cy"} {
			v := must(g.CreateVertex(person))
			check(g.Set(v.Element(), person.Attribute("name"), graph.String(name)))
			if previous != 0 {
				must(g.CreateEdge(schema.Class("Knows"), previous, v))
			}
			previous = v
		}
		return nil
	}))
	fmt.Println(must(db.Query(ctx, `from a: V{Person}, b: a -->{Knows}+ with a.name = "Ada" report b.name end`, &tgdb.QueryOptions{Graph: "people"})))
	// Output: [Ben Cy]
}

package txn

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/index"
	"github.com/tgdb/tgdb/storage"
	"github.com/tgdb/tgdb/storage/run"
)

// sample builds v1 -e1-> v2, with labels, own ids, a hub list and an index on "n".
func sample(t testing.TB, tx *Tx) *Graph {
	schema, err := graph.NewSchema(graph.Definition{Classes: []graph.ClassDef{
		{Name: "V", Attributes: []graph.AttributeDef{
			{Name: "n", Domain: graph.DomainRef{Name: "Integer"}},
			{Name: "s", Domain: graph.DomainRef{Name: "List", Of: []graph.DomainRef{{Name: "String"}}}},
		}},
		{Name: "E", Kind: graph.EdgeElement},
	}})
	note := func(_ any, e error) { err = errors.Join(err, e) }
	b, errBuild := tx.Build("main", schema)
	if err = errors.Join(err, errBuild); err != nil {
		t.Fatal(err)
	}
	for v := graph.Element(1); v <= 2; v++ {
		note(b.AddVertex(schema.Class("V")))
		note(nil, errors.Join(b.SetLabel(v, "label"), b.SetID(v, 10*int64(v))))
		note(nil, b.Set(v, schema.Class("V").Attribute("s"), graph.List(graph.String("text"))))
	}
	for range 70 {
		note(b.AddEdge(schema.Class("E"), 1, 2))
	}
	g, errFinish := b.Finish(context.Background())
	if err = errors.Join(err, errFinish); err == nil {
		err = g.AddIndex(context.Background(), schema.Class("V"), "n")
	}
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// TestCheckFindsAndRepairMends stores inconsistencies under valid checksums, as only a bug could.
func TestCheckFindsAndRepairMends(t *testing.T) {
	const vertexClass = 4
	for _, c := range []struct {
		want     string
		mendable bool
		spoil    func(*Graph)
	}{
		{"vertex 2 has no concrete vertex class", false, func(g *Graph) { g.vertices.Edit(0)[2] = 99 }},
		{"vertex 3 has an id that was never given out", false, func(g *Graph) { g.vertices.Edit(0)[3] = vertexClass }},
		{"edge 1: the vertex 27 does not exist", false, func(g *Graph) { g.editEdge(1).Ends[1] = 9 }},
		{`has "x" as its n`, false, func(g *Graph) { g.rows[0].Edit(0).Set(1, 0, graph.String("x")) }},
		{"has more attributes than its class", false, func(g *Graph) { g.rows[1].Edit(0).Set(1, 0, graph.Integer(1)) }},
		{"vertex 5 does not exist but has attributes", false, func(g *Graph) { g.rows[0].Edit(0).Set(5, 0, graph.Integer(1)) }},
		{"has 2 members, but its count is 3", true, func(g *Graph) { g.types.Counts[vertexClass]++ }},
		{"vertex 7 is listed under V", true, func(g *Graph) { g.types.Remove(vertexClass, 1); g.types.Add(vertexClass, 7) }},
		{"1 incidences are not listed", true, func(g *Graph) { g.incidences.Remove(1, graph.Out, 3) }},
		{"the entry of edge 4 at vertex 1 disagrees", true, func(g *Graph) { g.incidences.Retarget(1, graph.Out, 3, 1) }},
		{"list 2 disagrees", true, func(g *Graph) { g.sorted.Clear(listLabels) }},
		{"the index on V.n disagrees", true, func(g *Graph) { g.sorted.Add(firstAttributeList, index.Entry{Handle: 1}) }},
		{"incidence index: record 0 of table 17", true, func(g *Graph) { g.tx.writer.Put(g.key(tableIncidences, 0), []byte("junk")) }},
	} {
		t.Run(c.want, func(t *testing.T) {
			ctx := context.Background()
			store, err := Open(filepath.Join(t.TempDir(), "store"), storage.Options{Create: true})
			if err != nil {
				t.Fatal(err)
			}
			defer store.Close()
			if err := store.Update(ctx, "spoil", func(tx *Tx) error { c.spoil(sample(t, tx)); return nil }); err != nil {
				t.Fatal(err)
			}
			problems := store.Check(ctx)
			if len(problems) != 1 || !errors.Is(problems[0], storage.ErrDamaged) || !strings.Contains(problems[0].Error(), c.want) {
				t.Fatalf("the check found %v", problems)
			}
			err = store.Repair(ctx, "repair")
			if problems = store.Check(ctx); (err == nil) != c.mendable || (problems == nil) != c.mendable {
				t.Errorf("the repair gave %v, and left %v", err, problems)
			}
		})
	}
}

func TestEvictedRunsAreReadAgain(t *testing.T) {
	tx := Scratch()
	g := sample(t, tx)
	g.flush()
	g.load(0)
	for i := range 3 * perRun {
		v, err := g.CreateVertex(g.schema.Class("V"))
		if err == nil {
			_, err = g.CreateEdge(g.schema.Class("E"), v, 1+v/2)
		}
		if err = errors.Join(err, g.DeleteEdge(graph.Edge(1+i/2)), tx.Try(func() error { return nil })); err != nil {
			t.Fatal(err)
		}
	}
	if problems := tx.Check(context.Background()); problems != nil || g.Count(g.schema.Class("E").Family()) != 70+3*perRun/2 {
		t.Errorf("%d edges are left: %v", g.Count(g.schema.Class("E").Family()), problems)
	}
}

// FuzzRecords replaces one record of a graph by any bytes. Every decoder is reached through Check,
// which must end with damage or with nothing to say.
func FuzzRecords(f *testing.F) {
	fresh := func(t testing.TB) (*Tx, map[storage.Key][]byte) {
		tx := Scratch()
		sample(t, tx).flush()
		return tx, tx.writer.(*memoryWriter).records
	}
	_, records := fresh(f)
	for key, stored := range records {
		f.Add(key.Space == 0, key.Table, key.Number, stored)
	}
	f.Fuzz(func(t *testing.T, inCatalog bool, table uint8, number uint32, stored []byte) {
		tx, records := fresh(t)
		key := storage.Key{Space: 1, Table: table, Number: number}
		if inCatalog {
			key = catalogKey
		}
		records[key], tx.graphs = stored, nil
		problems := []error{run.Catch(func() error { tx.readCatalog(); return nil })}
		if g, err := tx.Graph("main"); err == nil && max(g.next[0], g.next[1]) > 1<<16 {
			t.Skip("checking so many handles is slow")
		}
		for _, problem := range append(problems, tx.Check(context.Background())...) {
			if problem != nil && !errors.Is(problem, storage.ErrDamaged) {
				t.Error(problem)
			}
		}
	})
}

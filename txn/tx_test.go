package txn_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/storage"
	"github.com/tgdb/tgdb/txn"
	"github.com/tgdb/tgdb/txn/txntest"
)

func TestRefusedWritesChangeNothing(t *testing.T) {
	g := must(txntest.Scratch(t).Create("main", workshop))
	box, part, mark := addVertex(g, "Box"), addVertex(g, "Part"), addVertex(g, "Mark")
	addEdge(g, "Link", box, box)
	holds := addEdge(g, "Holds", box, part)
	attribute := class("Part").Attribute
	second := func(_ any, err error) error { return err }
	before, version := txntest.Dump(g), g.Version()

	for want, err := range map[string]error{
		"the class Named is abstract":                         second(g.CreateVertex(class("Named"))),
		"Link is no vertex class":                             second(g.CreateVertex(class("Link"))),
		"no class was given":                                  second(g.CreateVertex(nil)),
		"the vertex 9 does not exist":                         second(g.CreateEdge(class("Link"), box, 9)),
		"must start at a vertex of class Box, not Part":       second(g.CreateEdge(class("Holds"), part, box)),
		"must end at a vertex of class Named, not Mark":       g.Relink(-holds, mark),
		"must start at a vertex of class Box, not Mark":       g.MoveIncidences(box, mark),
		"the edge 7 does not exist":                           g.Relink(7, box),
		"the class Mark has no attribute mass":                g.Set(mark.Element(), attribute("mass"), graph.Double(1)),
		"the Double 1.5 does not fit Integer":                 g.Set(part.Element(), attribute("count"), graph.Double(1.5)),
		`"BLUE" is no constant of Colour`:                     g.Set(part.Element(), attribute("colour"), graph.String("BLUE")),
		"cannot be undefined":                                 g.Set(part.Element(), attribute("spare"), graph.Value{}),
		"Box.sizes is List<Integer>, but an index needs":      g.AddIndex(background, class("Box"), "sizes"),
		"there is no index on Box.name":                       g.DropIndex(class("Box"), "name"),
		"a class cannot be removed, renamed or moved":         g.SetSchema(must(graph.NewSchema(graph.Definition{}))),
		"Workshop is the graph's own class, which needs no i": g.AddIndex(background, g.Class(graph.Self), "name"),
	} {
		wantError(t, err, want)
	}
	set(g, part.Element(), "count", graph.Long(7)) // its default
	if after := txntest.Dump(g); after != before || g.Version() != version {
		t.Errorf("the graph became\n%s", after)
	}
}

func TestCatalog(t *testing.T) {
	store := txntest.Open(t)
	update(store, func(g *txn.Graph) { addVertex(g, "Mark") })
	tx := must(store.Begin(background))
	defer tx.Rollback()
	g := must(tx.Graph("main"))

	_ = tx.Try(func() error {
		check(tx.Rename("main", "other"))
		check(tx.Drop("other"))
		_, err := g.CreateVertex(class("Mark"))
		wantError(t, err, "dropped or rolled back")
		must(tx.Create("main", workshop))
		return err
	})
	if must(tx.Graph("main")) != g || g.Name() != "main" || !g.Exists(1) || len(tx.Modified()) != 0 {
		t.Error("a failed statement did not bring the graph back")
	}
	for _, name := range []string{"", "a\nb", "\xff", strings.Repeat("x", 256)} {
		wantError(t, tx.Rename("main", name), "is no name for a graph")
	}
	if _, err := tx.Create("main", workshop); !errors.Is(err, txn.ErrGraphExists) {
		t.Error(err)
	}
	check(tx.Drop("main"))
	must(tx.Create("b", workshop))
	check(tx.Commit(background, "replace"))

	if last := must(store.Log())[1]; last.Command != "replace" || last.Deleted != 1 {
		t.Errorf("the log ends with %+v", last)
	}
	check(store.View(func(tx *txn.Tx) error {
		if _, err := tx.Graph("main"); !errors.Is(err, txn.ErrNoGraph) || !slices.Equal(tx.Graphs(), []string{"b"}) {
			t.Errorf("the graphs are %v: %v", tx.Graphs(), err)
		}
		return nil
	}))
}

func TestEndedAndReadOnlyTransactions(t *testing.T) {
	store := txntest.Open(t)
	var kept *txn.Graph
	update(store, func(g *txn.Graph) { kept = g; addVertex(g, "Mark") })
	if _, err := kept.CreateVertex(class("Mark")); !errors.Is(err, txn.ErrEnded) {
		t.Errorf("a write after the commit: %v", err)
	}
	view(store, func(g *txn.Graph) {
		if kept = g; !errors.Is(g.DeleteVertex(1), storage.ErrReadOnly) {
			t.Error("a reader could write")
		}
	})
	if err := txn.Catch(func() error { kept.Exists(1); return nil }); !errors.Is(err, txn.ErrEnded) {
		t.Errorf("a read after the end: %v", err)
	}
	if text := kept.Home().Vertex(1).String(); text != "v1" {
		t.Errorf("a value that outlives its transaction prints as %s", text)
	}
}

func TestPanicRollsBack(t *testing.T) {
	store := txntest.Open(t)
	update(store, func(*txn.Graph) {})
	func() {
		defer func() {
			if recover() != "mine" {
				t.Error("the panic was lost")
			}
		}()
		update(store, func(g *txn.Graph) { addVertex(g, "Mark"); panic("mine") })
	}()
	update(store, func(g *txn.Graph) {
		if g.Exists(1) {
			t.Error("the vertex was kept")
		}
	})
}

func TestContextGovernsOnlyWaitingAndCommitting(t *testing.T) {
	store := txntest.Open(t)
	ctx, cancel := context.WithCancel(background)
	tx := must(store.Begin(ctx))
	cancel()

	brief, stop := context.WithTimeout(background, time.Millisecond)
	defer stop()
	if _, err := store.Begin(brief); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a second writer: %v", err)
	}
	must(tx.Create("main", workshop))
	check(tx.Commit(background, "first"))

	tx = must(store.Begin(background))
	check(tx.Drop("main"))
	if err := tx.Commit(ctx, "second"); !errors.Is(err, context.Canceled) || len(must(store.Log())) != 1 {
		t.Errorf("a cancelled commit: %v", err)
	}
}

func TestSchemaGrows(t *testing.T) {
	def := workshop.Definition()
	def.Classes[0].Attributes = append(def.Classes[0].Attributes, graph.AttributeDef{
		Name: "age", Domain: graph.DomainRef{Name: "Integer"}, Default: graph.Integer(3),
	})
	def.Classes[4].Supers = []string{"Counted"}
	grown := must(graph.NewSchema(def))

	store := txntest.Open(t)
	update(store, func(g *txn.Graph) {
		set(g, addVertex(g, "Part").Element(), "name", graph.String("bolt"))
		addVertex(g, "Mark")
		check(g.AddIndex(background, class("Counted"), "count"))
	})
	update(store, func(g *txn.Graph) {
		check(g.SetSchema(grown))
		set(g, addVertex(g, "Part").Element(), "age", graph.Integer(9))
	})
	view(store, func(g *txn.Graph) {
		want := `graph name=undefined
v1 Part [] age=3 colour=undefined count=7 mass=0.0 name="bolt" serial=0 spare=false
v2 Mark [] count=7
v3 Part [] age=9 colour=undefined count=7 mass=0.0 name=undefined serial=0 spare=false
`
		if got := txntest.Dump(g); got != want {
			t.Errorf("got\n%s", got)
		}
		if found, _ := g.Indexes()[0].Candidates(graph.Integer(7), graph.Integer(7)); !slices.Equal(found, []uint32{1, 2, 3}) {
			t.Errorf("the index has %v", found)
		}
	})
}

func TestMetadata(t *testing.T) {
	store := txntest.Open(t)
	update(store, func(g *txn.Graph) {
		check(errors.Join(g.SetMetadata("a", []byte("1")), g.SetMetadata("b", []byte{}), g.SetMetadata("z", nil)))
	})
	update(store, func(g *txn.Graph) { check(errors.Join(g.SetMetadata("a", nil), g.SetMetadata("c", []byte("3")))) })
	view(store, func(g *txn.Graph) {
		if !slices.Equal(g.MetadataKeys(), []string{"b", "c"}) || g.Metadata("a") != nil || g.Metadata("b") == nil || string(g.Metadata("c")) != "3" {
			t.Errorf("the keys are %q", g.MetadataKeys())
		}
	})
}

func TestReadersKeepTheirSnapshotsAndShareAGraph(t *testing.T) {
	store := txntest.Open(t)
	grow := func(g *txn.Graph) {
		for range 2000 {
			addEdge(g, "Link", addVertex(g, "Mark"), 1)
		}
	}
	update(store, grow)
	view(store, func(g *txn.Graph) {
		var readers sync.WaitGroup
		for range 4 {
			readers.Go(func() {
				if lines := strings.Count(txntest.Dump(g), "\n"); lines != 4001 {
					t.Errorf("a reader saw %d lines", lines)
				}
			})
		}
		update(store, grow)
		readers.Wait()
	})
}

package txn_test

import (
	"errors"
	"flag"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/storage"
	"github.com/tgdb/tgdb/txn"
)

// TestStoreAgreesWithModel runs random operations on a store and on a plain model, and compares
// orders, attributes, indexes, counts and the account of changes after each.
func TestStoreAgreesWithModel(t *testing.T) {
	for _, c := range []struct {
		name   string
		checks string
		spokes int
	}{
		{name: "small", checks: "60"},
		{name: "lists that outgrow their run", checks: "20", spokes: 126},
		{name: "hub", checks: "3", spokes: 6000},
	} {
		t.Run(c.name, func(t *testing.T) {
			if !testenv.Long() {
				if testing.Short() {
					c.checks = "1"
				}
				check(errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", c.checks)))
			}
			dir := t.TempDir()
			rapid.Check(t, func(t *rapid.T) {
				m := &machine{path: filepath.Join(must(os.MkdirTemp(dir, "")), "store")}
				defer m.close()
				m.start(c.spokes)
				t.Repeat(rapid.StateMachineActions(m))
				m.Commit(t)
				if problems := m.store.Check(background); problems != nil {
					t.Fatal(problems)
				}
			})
		})
	}
}

type machine struct {
	path      string
	store     *txn.Store
	tx        *txn.Tx
	g         *txn.Graph
	now, base *model
	history   []*model // what each undo returns to
}

func (m *machine) start(spokes int) {
	m.store = must(txn.Open(m.path, storage.Options{Create: true}))
	m.now = newModel()
	update(m.store, func(g *txn.Graph) {
		m.g = g
		for _, name := range []string{"Box", "Part", "Part", "Mark"} {
			m.create(class(name), 0, 0)
		}
		for i := range spokes {
			ends := [2]graph.Vertex{1, graph.Vertex(2 + i%3)}
			if i%10 == 0 {
				ends[1] = m.create(class("Part"), 0, 0).Vertex()
			}
			m.create(class("Link"), ends[i%2], ends[1-i%2])
		}
		check(g.AddIndex(background, class("Counted"), "count"))
	})
	m.begin()
}

func (m *machine) begin() {
	m.tx = must(m.store.Begin(background))
	m.g, m.base = must(m.tx.Graph("main")), m.now.clone()
}

func (m *machine) close() {
	m.tx.Rollback()
	check(m.store.Close())
}

func (m *machine) create(class *graph.Class, alpha, omega graph.Vertex) graph.Element {
	if class.Kind == graph.VertexElement {
		must(m.g.CreateVertex(class))
	} else {
		must(m.g.CreateEdge(class, alpha, omega))
	}
	return m.now.create(class, alpha, omega)
}

// pick favours early members, and so the hub.
func (m *machine) pick(t *rapid.T, name string) graph.Element {
	members := m.now.members(class(name))
	if len(members) == 0 {
		t.Skip("there is no " + name)
	}
	return rapid.SampledFrom(members).Draw(t, name)
}

func (m *machine) pickIncidence(t *rapid.T) graph.Edge {
	return m.pick(t, "Edge").Edge() * rapid.SampledFrom([]graph.Edge{1, -1}).Draw(t, "orientation")
}

func (m *machine) CreateVertex(t *rapid.T) {
	m.create(class(rapid.SampledFrom([]string{"Part", "Box", "Mark"}).Draw(t, "class")), 0, 0)
}

func (m *machine) CreateLinks(t *rapid.T) {
	alpha, omega := m.pick(t, "Vertex").Vertex(), m.pick(t, "Vertex").Vertex()
	for range rapid.SampledFrom([]int{1, 1, 2, 5, 70}).Draw(t, "count") {
		m.create(class("Link"), alpha, omega)
	}
}

func (m *machine) CreateComposition(t *rapid.T) {
	m.create(class("Holds"), m.pick(t, "Box").Vertex(), m.pick(t, "Named").Vertex())
}

func (m *machine) DeleteVertex(t *rapid.T) {
	v := m.pick(t, "Vertex").Vertex()
	if len(m.now.incidences[v]) > 500 && rapid.IntRange(0, 5).Draw(t, "spare the hub") < 5 {
		t.Skip("the hub stays")
	}
	check(m.g.DeleteVertex(v))
	m.now.deleteVertex(v)
}

func (m *machine) DeleteEdges(t *rapid.T) {
	first := m.pick(t, "Edge").Edge()
	for i := range rapid.SampledFrom([]graph.Edge{1, 1, 3, 600}).Draw(t, "count") {
		check(m.g.DeleteEdge(first + i))
		m.now.deleteEdge(first + i)
	}
}

func (m *machine) Relink(t *rapid.T) {
	e, v := m.pickIncidence(t), m.pick(t, "Vertex").Vertex()
	if err := m.g.Relink(e, v); (err == nil) != m.now.fits(e, v) {
		t.Fatalf("Relink: %v", err)
	} else if err == nil {
		m.now.relink(e, v)
	}
}

func (m *machine) MoveIncidences(t *rapid.T) {
	from, to := m.pick(t, "Vertex").Vertex(), m.pick(t, "Vertex").Vertex()
	edges := slices.Clone(m.now.incidences[from])
	misfit := slices.ContainsFunc(edges, func(e graph.Edge) bool { return !m.now.fits(e, to) })
	if err := m.g.MoveIncidences(from, to); (err != nil) != misfit {
		t.Fatalf("MoveIncidences: %v", err)
	}
	for i := 0; i < len(edges) && !misfit; i++ {
		m.now.relink(edges[i], to)
	}
}

func (m *machine) Set(t *rapid.T) {
	el := graph.Self
	if owner := rapid.SampledFrom([]string{"Part", "Box", "Link", ""}).Draw(t, "owner"); owner != "" {
		el = m.pick(t, owner)
	}
	for _, a := range m.now.elements[el].class.Attributes {
		if rapid.Bool().Draw(t, a.Name) {
			value := drawValue(t, a.Domain, a.Nullable)
			check(m.g.Set(el, a, value))
			m.now.set(el, a.Name, value)
		}
	}
}

func drawValue(t *rapid.T, d *graph.Domain, nullable bool) graph.Value {
	if nullable && rapid.IntRange(0, 5).Draw(t, "defined") == 5 {
		return graph.Value{}
	}
	var items []graph.Value
	if d.Element != nil {
		for range rapid.IntRange(0, 3).Draw(t, "length") {
			if d.Key != nil {
				items = append(items, drawValue(t, d.Key, false))
			}
			items = append(items, drawValue(t, d.Element, true))
		}
	}
	switch d.Kind {
	case graph.KindBoolean:
		return graph.Boolean(rapid.Bool().Draw(t, "Boolean"))
	case graph.KindInteger:
		return graph.Integer(rapid.Int32().Draw(t, "Integer"))
	case graph.KindLong:
		return graph.Long(rapid.Int64().Draw(t, "Long"))
	case graph.KindDouble:
		special := rapid.SampledFrom([]float64{math.NaN(), math.Inf(-1), math.Copysign(0, -1)})
		return graph.Double(rapid.OneOf(rapid.Float64(), special).Draw(t, "Double"))
	case graph.KindList:
		return graph.List(items...)
	case graph.KindSet:
		return graph.Set(items...)
	case graph.KindMap:
		return graph.Map(items...)
	case graph.KindRecord:
		record, components := graph.NewNames("x").Record()
		components[0] = drawValue(t, d.Components[0].Domain, false)
		return record
	default:
		if d.IsEnum() {
			return graph.String(rapid.SampledFrom(d.Constants).Draw(t, "constant"))
		}
		prefix := strings.Repeat("é", rapid.SampledFrom([]int{0, 0, 1, 63, 200}).Draw(t, "prefix"))
		return graph.String(prefix + rapid.StringN(0, 3, -1).Draw(t, "String"))
	}
}

func (m *machine) ToggleIndex(t *rapid.T) {
	owner := class(rapid.SampledFrom([]string{"Part", "Named", "Link"}).Draw(t, "class"))
	name := rapid.SampledFrom(owner.AttributeNames()).Draw(t, "attribute")
	if m.g.DropIndex(owner, name) != nil {
		check(m.g.AddIndex(background, owner, name))
	}
}

func (m *machine) FailedStatement(t *rapid.T) {
	saved, failure := m.now.clone(), errors.New("failed")
	defer func() { m.now = saved }() // also when a step skips
	err := m.tx.Try(func() error {
		m.CreateVertex(t)
		rapid.SampledFrom([]func(*rapid.T){m.CreateLinks, m.DeleteVertex, m.Set, m.ToggleIndex, m.MoveIncidences}).Draw(t, "step")(t)
		return failure
	})
	if !errors.Is(err, failure) {
		t.Fatal(err)
	}
}

func (m *machine) Commit(*rapid.T) {
	m.logged(func() { check(m.tx.Commit(background, "test")) })
}

func (m *machine) Repair(t *rapid.T) {
	m.Rollback(t)
	m.tx.Rollback()
	m.logged(func() { check(m.store.Repair(background, "repair")) })
}

func (m *machine) logged(commit func()) {
	before := len(must(m.store.Log()))
	if commit(); len(must(m.store.Log())) > before {
		m.history = append(m.history, m.base)
		m.history = m.history[max(0, len(m.history)-storage.UndoDepth):]
	}
	m.begin()
}

func (m *machine) Rollback(*rapid.T) {
	m.tx.Rollback()
	m.now = m.base
	m.begin()
}

func (m *machine) Reopen(t *rapid.T) {
	m.Commit(t)
	m.close()
	m.store = must(txn.Open(m.path, storage.Options{}))
	m.begin()
}

func (m *machine) Undo(t *rapid.T) {
	if len(m.history) == 0 {
		t.Skip("nothing to undo")
	}
	m.tx.Rollback()
	must(m.store.Undo(background, "undo"))
	m.now, m.history = m.history[len(m.history)-1], m.history[:len(m.history)-1]
	m.now.next = m.base.next // ids are never given twice
	m.begin()
}

// Check runs after every action.
func (m *machine) Check(t *rapid.T) {
	if problems := m.tx.Check(background); problems != nil {
		t.Fatal(problems)
	}
	for _, c := range append([]*graph.Class{class("Vertex"), class("Edge")}, workshop.Classes()...) {
		want := m.now.members(c)
		if got := slices.Collect(m.g.Members(c.Kind, c.Family())); !slices.Equal(got, want) || m.g.Count(c.Family()) != len(want) {
			t.Fatalf("%s has the members %v, want %v", c.Name, got, want)
		}
	}
	for el := range m.now.elements {
		m.checkElement(t, el)
	}
	for _, x := range m.g.Indexes() {
		m.checkIndex(t, x)
	}
	m.checkDiff(t)
}

func (m *machine) checkElement(t *rapid.T, el graph.Element) {
	e := m.now.elements[el]
	for _, a := range e.class.Attributes {
		if got, want := m.g.Get(el, a), m.now.get(el, a); !same(got, want) {
			t.Fatalf("%s of %x is %v, want %v", a.Name, el, got, want)
		}
	}
	if el.Kind() != graph.VertexElement {
		return
	}
	for d, sign := range []graph.Edge{1, -1, 0} {
		want := slices.DeleteFunc(slices.Clone(m.now.incidences[el.Vertex()]), func(e graph.Edge) bool { return e*sign < 0 })
		var got []graph.Edge
		for incidence := range m.g.Incidences(el.Vertex(), graph.Direction(d)) {
			if got = append(got, incidence.Edge); incidence.That != m.now.this(-incidence.Edge) {
				t.Fatalf("edge %d leads to %d", incidence.Edge, incidence.That)
			}
		}
		if !slices.Equal(got, want) || m.g.Degree(el.Vertex(), graph.Direction(d)) != len(want) {
			t.Fatalf("vertex %d has the incidences %v, want %v", el, got, want)
		}
	}
}

func same(a, b graph.Value) bool { return a.Equal(b) && (a.Len() < 2 || a.String() == b.String()) }

func (m *machine) checkIndex(t *rapid.T, x *txn.Index) {
	members := m.now.members(class(x.Class.Name))
	valueOf := func(el graph.Element) graph.Value {
		return m.now.get(el, m.now.elements[el].class.Attribute(x.Attribute))
	}
	if len(members) == 0 {
		return
	}
	low, high := valueOf(members[0]), valueOf(members[len(members)-1])
	candidates, ok := x.Candidates(low, high)
	for _, el := range members {
		aboveLow, _ := valueOf(el).Compare(low)
		aboveHigh, _ := valueOf(el).Compare(high)
		if _, found := slices.BinarySearch(candidates, el.Handle()); ok && !found && valueOf(el).IsDefined() && aboveLow >= 0 && aboveHigh <= 0 {
			t.Fatalf("the index on %s misses %x between %v and %v", x.Attribute, el, low, high)
		}
	}
}

func (m *machine) checkDiff(t *rapid.T) {
	want, counts := map[graph.Element]txn.ChangeKind{}, map[string][3]int{}
	note := func(el graph.Element, class *graph.Class, kind txn.ChangeKind) {
		count := counts[class.Name]
		count[kind]++
		want[el], counts[class.Name] = kind, count
	}
	for el, then := range m.base.elements {
		differs := func(a *graph.Attribute) bool { return !same(m.now.get(el, a), m.base.get(el, a)) }
		if now, exists := m.now.elements[el]; !exists {
			note(el, then.class, txn.Deleted)
		} else if now.alpha != then.alpha || now.omega != then.omega || slices.ContainsFunc(now.class.Attributes, differs) {
			note(el, then.class, txn.Changed)
		}
	}
	for el, now := range m.now.elements {
		if _, existed := m.base.elements[el]; !existed {
			note(el, now.class, txn.Created)
		}
	}
	got, gotCounts := map[graph.Element]txn.ChangeKind{}, map[string][3]int{}
	for change := range m.g.Diff() {
		got[change.Element] = change.Kind
	}
	for _, c := range m.g.Changes() {
		gotCounts[c.Class.Name] = [3]int{c.Created, c.Changed, c.Deleted}
	}
	if !maps.Equal(got, want) || !maps.Equal(gotCounts, counts) {
		t.Fatalf("the changes are %v %v, want %v %v", got, gotCounts, want, counts)
	}
}

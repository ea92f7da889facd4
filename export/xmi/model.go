package xmi

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/tgdb/tgdb/export/internal/emit"
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/txn"
)

// model shows a graph as objects with features. The objects are the vertices, and the edges that
// are not just links of a reference.
type model struct {
	job     *emit.Job
	g       *txn.Graph
	meta    *ecore.Metamodel
	classes []*class            // by ClassID; nil for links
	lists   [][2]*ecore.Feature // by ClassID: the reference that an edge is a value of at its start, and at its end
	notes   map[graph.Element]*ecore.Note
	unseen  map[graph.Element][]placedValue // by owner: the links that are no incidences
}

type class struct {
	*ecore.Class
	mapped     *graph.Class
	attributes []attribute
	order      map[*ecore.Feature]int // of its references
	contains   bool                   // one of them is a containment
}

type attribute struct {
	*ecore.Feature
	column *graph.Attribute
	absent graph.Value
}

// value is one value of a reference: an object, or a link that was never resolved.
type value struct {
	feature *ecore.Feature
	target  graph.Element
	proxy   *ecore.Proxy
}

type placedValue struct {
	value
	position int
}

func newModel(job *emit.Job, meta *ecore.Metamodel) (*model, error) {
	m := &model{job: job, g: job.Graph, meta: meta, notes: map[graph.Element]*ecore.Note{}, unseen: map[graph.Element][]placedValue{}}
	schema := m.g.Schema()
	var last graph.ClassID
	for _, c := range schema.Classes() {
		last = max(last, c.ID)
	}
	m.classes, m.lists = make([]*class, last+1), make([][2]*ecore.Feature, last+1)
	for _, c := range meta.Classes {
		if mapped := schema.Class(c.Mapped); mapped != nil {
			m.classes[mapped.ID] = bind(c, mapped)
			if c.IsEdge() {
				m.lists[mapped.ID] = [2]*ecore.Feature{c.From.Opposite, c.To.Opposite}
			}
		}
	}
	for _, f := range meta.Features {
		if mapped := schema.Class(f.Mapped); mapped != nil && !f.IsAttribute() && !f.Backward {
			m.lists[mapped.ID] = [2]*ecore.Feature{f, f.Opposite}
		}
	}
	return m, m.readNotes()
}

func bind(c *ecore.Class, mapped *graph.Class) *class {
	bound := &class{Class: c, mapped: mapped, order: map[*ecore.Feature]int{}}
	for i, f := range c.All {
		if !f.IsAttribute() {
			if !f.Derived {
				bound.order[f], bound.contains = i, bound.contains || f.Containment
			}
		} else if column := mapped.Attribute(f.Mapped); column != nil && c.Attribute(f.Name) == f {
			bound.attributes = append(bound.attributes, attribute{f, column, f.Absent()})
		}
	}
	return bound
}

func (m *model) classOf(el graph.Element) *class { return m.classes[m.g.ClassID(el)] }

// objects yields the vertices, and then the edges that are objects.
func (m *model) objects() iter.Seq[graph.Element] {
	return func(yield func(graph.Element) bool) {
		for _, kind := range []graph.ElementKind{graph.VertexElement, graph.EdgeElement} {
			for el := range m.job.Elements(kind) {
				if m.classOf(el) != nil && !yield(el) {
					return
				}
			}
		}
	}
}

func (m *model) describe(el graph.Element) string {
	return fmt.Sprintf("%s %d (%s)", el.Kind(), m.g.ID(el), m.g.Class(el).Name)
}

func (m *model) readNotes() error {
	for el := range m.objects() {
		stored := m.g.Note(el)
		if stored == "" {
			continue
		}
		note, err := m.meta.DecodeNote(stored)
		if err != nil {
			return fmt.Errorf("%s: %w", m.describe(el), err)
		}
		m.notes[el] = &note
		for _, link := range note.Links {
			owner, target := el, link.Other
			if link.Incoming {
				owner, target = target, owner
			}
			if m.g.Exists(link.Other) && m.classOf(link.Other) != nil {
				m.unseen[owner] = append(m.unseen[owner], placedValue{value{feature: m.meta.Features[link.Feature], target: target}, link.Position})
			}
		}
	}
	return m.job.Poll()
}

// references returns an object's references that have values, each as its list.
func (m *model) references(el graph.Element) [][]value {
	c := m.classOf(el)
	if len(c.order) == 0 {
		return nil
	}
	values := m.incident(el, c)
	slices.SortStableFunc(values, func(a, b value) int { return cmp.Compare(c.order[a.feature], c.order[b.feature]) })
	values = c.insert(values, m.unseen[el])
	if note := m.notes[el]; note != nil {
		var proxies []placedValue
		for i, proxy := range note.Proxies {
			proxies = append(proxies, placedValue{value{feature: m.meta.Features[proxy.Feature], proxy: &note.Proxies[i]}, proxy.Position})
		}
		values = c.insert(values, proxies)
	}
	var lists [][]value
	for len(values) > 0 {
		n := 1
		for n < len(values) && values[n].feature == values[0].feature {
			n++
		}
		lists, values = append(lists, values[:n:n]), values[n:]
	}
	return lists
}

func (m *model) incident(el graph.Element, c *class) []value {
	if c.IsEdge() {
		alpha, omega := m.g.Ends(el.Edge())
		return []value{{feature: c.From, target: alpha.Element()}, {feature: c.To, target: omega.Element()}}
	}
	var values []value
	for i := range m.g.Incidences(el.Vertex(), graph.Both) {
		v := value{feature: m.lists[i.Class][0], target: i.That.Element()}
		if i.Edge < 0 {
			v.feature = m.lists[i.Class][1]
		}
		if m.classes[i.Class] != nil {
			v.target = i.Edge.Element()
		}
		// A loop has two incidences, but is in a list only once.
		if _, has := c.order[v.feature]; has && (v.feature.Opposite != v.feature || v.target != el || i.Edge > 0) {
			values = append(values, v)
		}
	}
	return values
}

// insert puts further values among those that are sorted by feature, each at its position in its
// list, or last if that has become shorter.
func (c *class) insert(values []value, further []placedValue) []value {
	if len(further) == 0 {
		return values
	}
	slices.SortStableFunc(further, func(a, b placedValue) int {
		return cmp.Or(cmp.Compare(c.order[a.feature], c.order[b.feature]), cmp.Compare(a.position, b.position))
	})
	merged := make([]value, 0, len(values)+len(further))
	listStart := 0
	push := func(v value) {
		if len(merged) > 0 && merged[len(merged)-1].feature != v.feature {
			listStart = len(merged)
		}
		merged = append(merged, v)
	}
	before := func(v value, next placedValue) bool {
		if v.feature != next.feature {
			return c.order[v.feature] < c.order[next.feature]
		}
		if len(merged) == 0 || merged[len(merged)-1].feature != v.feature {
			return next.position > 0
		}
		return next.position > len(merged)-listStart
	}
	for _, next := range further {
		for ; len(values) > 0 && before(values[0], next); values = values[1:] {
			push(values[0])
		}
		push(next.value)
	}
	return append(merged, values...)
}

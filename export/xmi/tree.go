package xmi

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/ecore"
)

// tree is a model with each object's place in the document.
type tree struct {
	*model
	roots  []graph.Element
	places [2][]place // by kind and handle
}

type place struct {
	container graph.Element // 0 for a root
	feature   int32         // its Index
	index     int32         // in that feature's list, or among the roots
}

func (t *tree) place(el graph.Element) *place { return &t.places[el.Kind()][el.Handle()] }

// arrange refuses a graph whose containments do not form trees.
func arrange(m *model) (*tree, error) {
	t := &tree{model: m}
	for _, kind := range []graph.ElementKind{graph.VertexElement, graph.EdgeElement} {
		t.places[kind] = make([]place, m.g.NextHandle(kind))
	}
	for el := range m.objects() {
		if err := t.placeParts(el); err != nil {
			return nil, err
		}
	}
	if err := t.refuseCycles(); err != nil {
		return nil, err
	}
	if err := t.houseNewEdges(); err != nil {
		return nil, err
	}
	for el := range m.objects() {
		if t.place(el).container == 0 {
			t.roots = append(t.roots, el)
		}
	}
	slices.SortFunc(t.roots, t.compare)
	for i, root := range t.roots {
		t.place(root).index = int32(i)
	}
	return t, m.job.Poll()
}

func (t *tree) placeParts(el graph.Element) error {
	if !t.classOf(el).contains {
		return nil
	}
	for _, list := range t.references(el) {
		if !list[0].feature.Containment {
			continue
		}
		for i, v := range list {
			if v.proxy != nil {
				continue
			}
			p := t.place(v.target)
			if p.container != 0 {
				return fmt.Errorf("%s is a part of both %s and %s, and in XMI an object has one container",
					t.describe(v.target), t.describe(p.container), t.describe(el))
			}
			*p = place{el, int32(v.feature.Index), int32(i)}
		}
	}
	return nil
}

func (t *tree) refuseCycles() error {
	// Each walk upwards marks its way, and ends where an earlier one has been.
	walks := [2][]int32{make([]int32, len(t.places[0])), make([]int32, len(t.places[1]))}
	var walk int32
	for el := range t.objects() {
		walk++
		for ; el != 0 && walks[el.Kind()][el.Handle()] == 0; el = t.place(el).container {
			walks[el.Kind()][el.Handle()] = walk
		}
		if el != 0 && walks[el.Kind()][el.Handle()] == walk {
			return fmt.Errorf("%s is a part of itself, which XMI cannot express", t.describe(el))
		}
	}
	return nil
}

// houseNewEdges puts each edge that was made after the import into the nearest object around its
// start that has a list for such edges. A script cannot say where, since no edge leads to an edge.
func (t *tree) houseNewEdges() error {
	if !slices.ContainsFunc(t.meta.Features, func(f *ecore.Feature) bool { return f.Containment }) {
		return nil
	}
	var hosts []graph.Element
	for el := range t.job.Elements(graph.EdgeElement) {
		c := t.classOf(el)
		if c == nil || el.Handle() <= t.meta.Style.Edges || t.place(el).container != 0 {
			continue
		}
		alpha, _ := t.g.Ends(el.Edge())
		for host := alpha.Element(); host != 0; host = t.place(host).container {
			if f := t.classOf(host).listFor(c); f != nil {
				t.unseen[host] = append(t.unseen[host], placedValue{value{feature: f, target: el}, math.MaxInt})
				hosts = append(hosts, host)
				break
			}
		}
	}
	slices.Sort(hosts)
	for _, host := range slices.Compact(hosts) {
		for _, list := range t.references(host) {
			for i, v := range list {
				if v.feature.Containment && v.proxy == nil {
					*t.place(v.target) = place{host, int32(v.feature.Index), int32(i)}
				}
			}
		}
	}
	return t.job.Poll()
}

func (c *class) listFor(part *class) *ecore.Feature {
	for _, f := range c.All {
		if f.Containment && f.IsMany() && !f.Derived && f.Target != nil && part.IsA(f.Target) {
			return f
		}
	}
	return nil
}

// compare orders objects as their file had them, and new ones after those.
func (t *tree) compare(a, b graph.Element) int {
	return cmp.Or(cmp.Compare(t.verticesUpTo(a), t.verticesUpTo(b)), cmp.Compare(a, b))
}

func (t *tree) verticesUpTo(el graph.Element) uint32 {
	if el.Kind() == graph.VertexElement {
		return el.Handle()
	}
	if note := t.notes[el]; note != nil && len(note.Links) > 0 {
		return note.After
	}
	return math.MaxUint32
}

// parts merges an object's containments, each in its own order, into the order of the document.
func (t *tree) parts(lists [][]value) []value {
	lists = slices.DeleteFunc(lists, func(list []value) bool { return !list[0].feature.Containment })
	if len(lists) == 1 {
		return lists[0]
	}
	var merged []value
	for len(lists) > 0 {
		first := 0
		for i, list := range lists {
			if lists[first][0].proxy == nil && (list[0].proxy != nil || t.compare(list[0].target, lists[first][0].target) < 0) {
				first = i
			}
		}
		merged = append(merged, lists[first][0])
		if lists[first] = lists[first][1:]; len(lists[first]) == 0 {
			lists = slices.Delete(lists, first, first+1)
		}
	}
	return merged
}

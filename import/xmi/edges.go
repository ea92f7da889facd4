package xmi

import (
	"cmp"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/import/xmi/internal/syntax"
)

// linker turns resolved links into edges.
type linker struct {
	*model
	incidences []graph.Edge // for each link its edge, oriented as the owner sees it; 0 if it is none
	ends       map[syntax.Object]*[2]graph.Vertex
	ranks      []uint32
}

// addEdges adds the edges in the files' order: at each object that of its containment, then those
// of its references.
func (m *model) addEdges() error {
	l := &linker{model: m, incidences: make([]graph.Edge, len(m.links)), ends: map[syntax.Object]*[2]graph.Vertex{}}
	nested := 0 // these links are in the order of their targets
	addNested := func(upTo syntax.Object) error {
		for ; nested < len(m.links) && (!m.links[nested].Nested || m.links[nested].Target <= upTo); nested++ {
			if m.links[nested].Nested {
				if err := l.add(int32(nested)); err != nil {
					return err
				}
			}
		}
		return nil
	}
	for list := range m.finder.Lists() {
		if err := addNested(m.links[list[0]].Owner); err != nil {
			return err
		}
		for _, i := range list {
			if link := m.links[i]; !link.Nested && !l.waitsForPartner(i) {
				if err := l.add(i); err != nil {
					return err
				}
			}
		}
	}
	if err := addNested(m.last()); err != nil {
		return err
	}
	if err := l.closeEdges(); err != nil {
		return err
	}
	for list := range m.finder.Lists() {
		l.keepOrder(list)
		if err := m.poll(); err != nil {
			return err
		}
	}
	l.checkContainers()
	return nil
}

// waitsForPartner reports whether the link's edge takes its place in the order from the other end.
func (l *linker) waitsForPartner(i int32) bool {
	ref := l.references[l.links[i].Feature]
	return l.partners[i] >= 0 && ref.edges != nil && (ref.Backward || l.links[l.partners[i]].Nested)
}

func (l *linker) add(i int32) error {
	link := l.links[i]
	if link.Target == 0 || l.incidences[i] != 0 {
		return nil
	}
	ref, owner := l.references[link.Feature], l.classOf(link.Owner)
	if side := owner.side(ref); side >= 0 {
		return l.setEnd(i, side)
	}
	if ref.edges == nil || owner.IsEdge() || l.classOf(link.Target).IsEdge() {
		return nil
	}
	from, to := l.element(link.Owner).Vertex(), l.element(link.Target).Vertex()
	if ref.Backward {
		from, to = to, from
	}
	e, err := l.builder.AddEdge(ref.edges, from, to)
	if err != nil {
		return l.errorAt(link.Owner, "%s: %w", ref, err)
	}
	if ref.Backward {
		e = -e
	}
	if partner := l.partners[i]; partner >= 0 {
		l.incidences[partner] = -e
	}
	l.incidences[i] = e
	return l.poll()
}

// setEnd takes a link that gives an end of the edge that its owner is.
func (l *linker) setEnd(i int32, side int) error {
	link := l.links[i]
	ref, e := l.references[link.Feature], l.element(link.Owner).Edge()
	if l.classOf(link.Target).IsEdge() {
		return l.errorAt(link.Owner, "%s is the end of an edge, but points to another edge", ref)
	}
	if l.ends[link.Owner] == nil {
		alpha, omega := l.builder.Ends(e)
		l.ends[link.Owner] = &[2]graph.Vertex{alpha, omega}
	}
	ends := l.ends[link.Owner]
	if ends[side] != 0 {
		return l.errorAt(link.Owner, "%s is the end of an edge, but is given more than one object", ref)
	}
	ends[side] = l.element(link.Target).Vertex()
	if partner := l.partners[i]; partner >= 0 {
		l.incidences[partner] = [2]graph.Edge{e, -e}[side]
	}
	if ends[1-side] == 0 {
		return nil
	}
	delete(l.ends, link.Owner)
	if err := l.builder.SetEnds(e, ends[0], ends[1]); err != nil {
		return l.errorAt(link.Owner, "%w", err)
	}
	return l.poll()
}

func (l *linker) closeEdges() error {
	for _, o := range l.openEdges {
		if alpha, _ := l.builder.Ends(l.element(o).Edge()); alpha != 0 {
			continue
		}
		c := l.classOf(o)
		missing := c.From
		if ends := l.ends[o]; ends != nil && ends[0] != 0 {
			missing = c.To
		}
		return l.errorAt(o, "this %s is an edge, so its %s must be an object of the imported files", c.Name, missing.Name)
	}
	return nil
}

// keepOrder makes the incidences of a list stand in its order, by dealing out among them the ranks
// that they have anyway. A link that is no incidence goes into a note.
func (l *linker) keepOrder(list []int32) {
	owner, ref := l.links[list[0]].Owner, l.references[l.links[list[0]].Feature]
	if l.classOf(owner).side(ref) >= 0 {
		return
	}
	l.ranks = l.ranks[:0]
	position := 0
	for _, i := range list {
		if e := l.incidences[i]; e != 0 {
			l.ranks = append(l.ranks, uint32(e.Normal()))
		} else if l.links[i].Target != 0 {
			l.noteLink(l.links[i], position)
		} else {
			continue
		}
		position++
	}
	if position > 1 && !ref.IsMany() {
		l.warnAt(owner, "%s holds one link, but its opposite %s gives it %d; all are kept", ref, ref.Opposite, position)
	}
	if slices.IsSorted(l.ranks) {
		return
	}
	slices.Sort(l.ranks)
	ranks := l.ranks
	for _, i := range list {
		if e := l.incidences[i]; e != 0 {
			l.builder.SetRank(e, ranks[0])
			ranks = ranks[1:]
		}
	}
}

func (l *linker) noteLink(link syntax.Link, position int) {
	ref := l.references[link.Feature]
	holder, other := link.Owner, link.Target
	incoming := !l.classOf(holder).IsEdge() && l.classOf(other).IsEdge()
	if incoming {
		holder, other = other, holder
	}
	note := l.note(holder)
	note.Links = append(note.Links, ecore.Link{Feature: ref.Index, Position: position, Other: l.element(other), Incoming: incoming})
	if holdsEdge := incoming && ref.Containment || !incoming && ref.IsContainer(); !holdsEdge {
		l.warnAt(link.Owner, "a link of %s starts or ends at an edge, so it is kept only for export", ref)
	}
}

// checkContainers warns of what only a containment that points to its part can bring about.
func (l *linker) checkContainers() {
	if !slices.ContainsFunc(l.links, func(link syntax.Link) bool { return link.Part && !link.Nested }) {
		return
	}
	containers := make([]*reference, l.last()+1)
	for _, link := range l.links {
		if !link.Part || link.Target == 0 {
			continue
		}
		ref := l.references[link.Feature]
		if first := containers[link.Target]; first != nil {
			l.warnAt(link.Target, "this object is contained twice, by %s and by %s", first, ref)
		}
		containers[link.Target] = cmp.Or(containers[link.Target], ref)
	}
}

package paths

import (
	"errors"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/view"
)

// A slicer records every transition between the pairs that it reaches, and
// then follows them back from the matches. That reads no vertex's incidences
// against the direction of the description.
type slicer struct {
	*search
	links []link
	last  map[pair]int32 // the latest link into a pair, plus one
}

type link struct {
	from     pair
	edge     graph.Edge // 0 for a jump
	previous int32      // the link before into the same pair, plus one
}

const linkBytes = 48 // with its share of slicer.last

// Slice returns the subgraph of the start vertices, given as one or as a
// collection, and of everything on a matching path from one of them.
func Slice(m Meter, w view.View, d Description, starts graph.Value) (graph.Value, error) {
	roots := []graph.Value{starts}
	if starts.IsCollection() {
		roots = starts.Items()
	}
	if len(roots) == 0 {
		return graph.Wrap(view.NewBuilder(w.Graph).Subgraph()), nil
	}
	w, a, err := locate(w, d, roots[0], "start")
	if err != nil {
		return graph.Value{}, err
	}
	sub := view.NewBuilder(w.Graph)
	for _, root := range roots {
		if err := checkVertex(root, "start"); err != nil {
			return graph.Value{}, err
		}
		if root.Home() != w.Graph.Home() {
			return graph.Value{}, errors.New("the start vertices of a slice must be of one graph")
		}
		sub.AddVertex(root.Vertex())
	}
	s := slicer{search: begin(m, w, d.Env, a.forward), last: map[pair]int32{}}
	s.explore(roots)
	s.retrace(sub)
	return graph.Wrap(sub.Subgraph()), s.end()
}

func (s *slicer) explore(roots []graph.Value) {
	for _, root := range roots {
		if s.view.Has(root.Element()) {
			s.enqueue(pair{root.Vertex(), s.starts[0]})
		}
	}
	for ; s.next < len(s.queue) && s.tick(); s.next++ {
		from := s.queue[s.next]
		at := &s.states[from.state]
		for _, j := range at.jumps {
			if s.passes(j.test, from.vertex) {
				s.link(from, pair{from.vertex, j.to}, 0)
			}
		}
		s.incidences(at, from.vertex, func(inc graph.Incidence) bool {
			for i := range at.moves {
				if mv := &at.moves[i]; mv.fits(inc.Edge, inc.Class) && s.allows(mv, inc.Edge) {
					s.link(from, pair{inc.That, mv.to}, inc.Edge)
				}
			}
			return s.tick()
		})
	}
}

func (s *slicer) enqueue(p pair) {
	if !s.marked(p) {
		s.mark(p)
		s.queue = append(s.queue, p)
	}
}

func (s *slicer) link(from, to pair, e graph.Edge) {
	s.links = append(s.links, link{from, e, s.last[to]})
	s.last[to] = int32(len(s.links))
	s.enqueue(to)
	if len(s.links)%tickEvery == 0 {
		s.charge(tickEvery * linkBytes)
	}
}

// retrace adds all that lies on the way to a match.
func (s *slicer) retrace(sub *view.Builder) {
	var open []pair
	for _, p := range s.queue {
		if s.states[p.state].accepts {
			open = append(open, p)
		}
	}
	for len(open) > 0 && s.tick() {
		p := open[len(open)-1]
		open = open[:len(open)-1]
		sub.AddVertex(p.vertex)
		for i := s.last[p]; i != 0; i = s.links[i-1].previous {
			l := s.links[i-1]
			if l.edge != 0 {
				sub.AddEdge(l.edge)
			}
			open = append(open, l.from)
		}
		delete(s.last, p)
	}
}

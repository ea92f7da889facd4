package paths

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/view"
)

// A node of a search tree stands for the path from the root to it.
type node struct {
	vertex graph.Vertex
	edge   graph.Edge // from the parent, as travelled; 0 at the root
	parent int32      // an index of the tree, which is smaller than the node's own
	depth  int32
	leaf   bool // the path is the first match that ends at this vertex
}

const nodeBytes = 32

// A treeSearch also remembers how it got everywhere. All the states that one
// path is the first to reach share a node and are expanded together. So of two
// equally short paths the one that is earlier in incidence order wins, whatever
// the shape of the automaton.
type treeSearch struct {
	*search
	tree []node
	ends []int // where the pairs of each node end in the queue
}

// growTree searches until it has a match that ends at goal, or to the end if that is 0.
func growTree(m Meter, w view.View, d Description, root graph.Value, goal graph.Vertex) ([]node, error) {
	s, err := beginAt(m, w, d, root, false)
	if err != nil {
		return nil, err
	}
	s.pairBytes += nodeBytes
	t := treeSearch{s, []node{{vertex: root.Vertex(), leaf: len(s.matches) > 0}}, []int{len(s.queue)}}
	going := func() bool {
		last := t.tree[len(t.tree)-1]
		return s.tick() && (!last.leaf || last.vertex != goal)
	}
	for i := 0; i < len(t.tree) && going(); i++ {
		t.branch(i, going)
	}
	return t.tree, s.end()
}

// branch adds the children of a node, for as long as going allows.
func (t *treeSearch) branch(parent int, going func() bool) {
	pairs := t.queue[t.next:t.ends[parent]]
	t.next = t.ends[parent]
	t.incidences(t.combined(pairs), t.tree[parent].vertex, func(inc graph.Incidence) bool {
		queued, matched := len(t.queue), len(t.matches)
		for _, from := range pairs {
			moves := t.states[from.state].moves
			t.work += len(moves)
			for i := range moves {
				mv := &moves[i]
				if to := (pair{inc.That, mv.to}); mv.fits(inc.Edge, inc.Class) && !t.marked(to) && t.allows(mv, inc.Edge) {
					t.arrive(to)
				}
			}
		}
		if len(t.queue) > queued {
			t.tree = append(t.tree, node{inc.That, inc.Edge, int32(parent), t.tree[parent].depth + 1, len(t.matches) > matched})
			t.ends = append(t.ends, len(t.queue))
		}
		return going()
	})
}

// combined returns a state that reads, in incidence order, all that the pairs' moves can take.
func (t *treeSearch) combined(pairs []pair) *state {
	var all state
	for _, p := range pairs {
		if at := &t.states[p.state]; len(at.moves) > 0 {
			if !all.scans {
				all.direction = at.direction
			}
			all.scans, all.direction = true, either(all.direction, at.direction)
		}
	}
	return &all
}

// pathTo returns the path from the root of a tree to one of its nodes.
func pathTo(home *graph.Home, tree []node, n node) graph.Value {
	trace := make([]graph.Value, 2*n.depth+1)
	for ; n.depth > 0; n = tree[n.parent] {
		trace[2*n.depth-1], trace[2*n.depth] = home.Edge(n.edge), home.Vertex(n.vertex)
	}
	trace[0] = home.Vertex(n.vertex)
	return graph.Path(trace...)
}

// Shortest returns a shortest matching path between two vertices, or undefined.
// Of several it returns the first in incidence order.
func Shortest(m Meter, w view.View, d Description, from, to graph.Value) (graph.Value, error) {
	if err := checkVertex(to, "end"); err != nil {
		return graph.Value{}, err
	}
	tree, err := growTree(m, w, d, from, to.Vertex())
	if err != nil {
		return graph.Value{}, err
	}
	if last := tree[len(tree)-1]; last.leaf && from.Home().Vertex(last.vertex).Equal(to) {
		return pathTo(from.Home(), tree, last), nil
	}
	return graph.Value{}, nil
}

// Matches reports whether a description matches a whole path value.
func Matches(m Meter, w view.View, d Description, path graph.Value) (bool, error) {
	trace := path.Items()
	s, err := beginAt(m, w, d, trace[0], false)
	if err != nil {
		return false, err
	}
	for i := 1; i < len(trace) && s.err == nil; i += 2 {
		before := s
		s = begin(m, s.view, d.Env, s.machine) // a path may come to a pair again, so each step has its own marks
		s.operands = append(s.operands, before.operands...)
		s.follow(before.queue, trace[i].Edge(), trace[i+1].Vertex())
		if err := before.end(); err != nil {
			s.err = err
		}
	}
	matched := len(s.matches) > 0
	return matched, s.end()
}

// follow takes every move of the pairs that crosses one edge.
func (s *search) follow(pairs []pair, e graph.Edge, that graph.Vertex) {
	class := s.view.ClassID(e.Element())
	for _, from := range pairs {
		moves := s.states[from.state].moves
		for i := range moves {
			mv := &moves[i]
			if to := (pair{that, mv.to}); s.tick() && mv.fits(e, class) && !s.marked(to) && s.allows(mv, e) {
				s.arrive(to)
			}
		}
	}
}

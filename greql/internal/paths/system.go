package paths

import (
	"fmt"
	"slices"
	"sync"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/view"
)

// A PathSystem is a tree of shortest matching paths from one root. A vertex
// may be at several of its nodes, but at only one leaf, which may have children.
type PathSystem struct {
	home *graph.Home
	tree []node // in breadth-first order

	indexOnce sync.Once
	nodeOf    map[graph.Vertex]int32 // a vertex's leaf, or else its first node
	edges     map[graph.Edge]bool
}

// System returns the path system of a root and a description.
func System(m Meter, w view.View, d Description, root graph.Value) (graph.Value, error) {
	tree, err := growTree(m, w, d, root, 0)
	if err != nil {
		return graph.Value{}, err
	}
	return graph.Wrap(&PathSystem{home: root.Home(), tree: pruned(tree)}), nil
}

// pruned returns the root and the nodes that lead to a leaf.
func pruned(tree []node) []node {
	needed := make([]bool, len(tree))
	for i, n := range slices.Backward(tree) {
		if needed[i] = needed[i] || n.leaf || i == 0; needed[i] {
			needed[n.parent] = true
		}
	}
	var kept []node
	renamed := make([]int32, len(tree))
	for i, n := range tree {
		if needed[i] {
			renamed[i], n.parent = int32(len(kept)), renamed[n.parent]
			kept = append(kept, n)
		}
	}
	return kept
}

// SystemOf returns the path system that v holds, if it is one.
func SystemOf(v graph.Value) (*PathSystem, bool) {
	s, ok := v.Object().(*PathSystem)
	return s, ok
}

func (s *PathSystem) index() {
	s.indexOnce.Do(func() {
		s.nodeOf, s.edges = make(map[graph.Vertex]int32, len(s.tree)), make(map[graph.Edge]bool, len(s.tree))
		for i, n := range s.tree {
			if _, known := s.nodeOf[n.vertex]; !known || n.leaf {
				s.nodeOf[n.vertex] = int32(i)
			}
			s.edges[n.edge] = true
		}
	})
}

func (s *PathSystem) find(v graph.Value) (node, bool) {
	s.index()
	i, ok := s.nodeOf[v.Vertex()]
	return s.tree[i], ok && v.Kind() == graph.KindVertex && v.Home() == s.home
}

// Contains reports whether x is a vertex of the tree, or an edge as the tree travels it.
func (s *PathSystem) Contains(x graph.Value) bool {
	_, ok := s.find(x)
	return ok || x.Kind() == graph.KindEdge && x.Home() == s.home && s.edges[x.Edge()]
}

func (s *PathSystem) verticesWhere(wanted func(node) bool) graph.Value {
	var set graph.SetBuilder
	for _, n := range s.tree {
		if wanted(n) {
			set.Add(s.home.Vertex(n.vertex))
		}
	}
	return set.Value()
}

// Len returns a bound on the size of Set.
func (s *PathSystem) Len(graph.ElementKind) int { return len(s.tree) }

// Set returns the tree's vertices, or its edges as travelled.
func (s *PathSystem) Set(kind graph.ElementKind) graph.Value {
	if kind == graph.VertexElement {
		return s.verticesWhere(func(node) bool { return true })
	}
	var set graph.SetBuilder
	for _, n := range s.tree[1:] {
		set.Add(s.home.Edge(n.edge))
	}
	return set.Value()
}

// Leaves returns the set of vertices at which a match ends.
func (s *PathSystem) Leaves() graph.Value {
	return s.verticesWhere(func(n node) bool { return n.leaf })
}

// Inner returns the set of vertices that are neither the root nor a leaf.
func (s *PathSystem) Inner() graph.Value {
	s.index()
	return s.verticesWhere(func(n node) bool { return n.vertex != s.tree[0].vertex && !s.tree[s.nodeOf[n.vertex]].leaf })
}

// Siblings returns the set of other vertices that have v's parent.
func (s *PathSystem) Siblings(v graph.Value) graph.Value {
	own, ok := s.find(v)
	return s.verticesWhere(func(n node) bool {
		return ok && own.depth > 0 && n.depth > 0 && n.vertex != own.vertex && s.tree[n.parent].vertex == s.tree[own.parent].vertex
	})
}

// PathTo returns the path to a leaf, or undefined if v is none.
func (s *PathSystem) PathTo(v graph.Value) graph.Value {
	if n, ok := s.find(v); ok && n.leaf {
		return pathTo(s.home, s.tree, n)
	}
	return graph.Value{}
}

// Paths returns the set of the paths to all leaves, which can be quadratic in the size of the tree.
func (s *PathSystem) Paths(m Meter) (graph.Value, error) {
	cells := 0
	for _, n := range s.tree {
		if n.leaf {
			cells += 2*int(n.depth) + 2
		}
	}
	if err := m.Charge(cells * valueBytes); err != nil {
		return graph.Value{}, err
	}
	var paths []graph.Value
	for _, n := range s.tree {
		if !n.leaf {
			continue
		}
		if err := m.Tick(int(n.depth)); err != nil {
			return graph.Value{}, err
		}
		paths = append(paths, pathTo(s.home, s.tree, n))
	}
	return graph.DistinctSet(paths), nil
}

// Distance returns the number of edges from the root to v, or -1.
func (s *PathSystem) Distance(v graph.Value) int {
	if n, ok := s.find(v); ok {
		return int(n.depth)
	}
	return -1
}

// Parent returns the vertex before v, or undefined.
func (s *PathSystem) Parent(v graph.Value) graph.Value {
	if n, ok := s.find(v); ok && n.depth > 0 {
		return s.home.Vertex(s.tree[n.parent].vertex)
	}
	return graph.Value{}
}

// Weight returns the number of nodes.
func (s *PathSystem) Weight() int { return len(s.tree) }

// Depth returns the height of the tree, which is the length of its longest path.
func (s *PathSystem) Depth() int { return int(s.tree[len(s.tree)-1].depth) }

// MinDepth returns the length of the shortest path to a leaf, or 0 if there is none.
func (s *PathSystem) MinDepth() int {
	return int(s.tree[max(0, slices.IndexFunc(s.tree, func(n node) bool { return n.leaf }))].depth)
}

// KindName implements graph.Object.
func (s *PathSystem) KindName() string { return "PathSystem" }

// String implements graph.Object.
func (s *PathSystem) String() string {
	return fmt.Sprintf("pathSystem(root: %s, leaves: %d)", s.home.Vertex(s.tree[0].vertex), s.Leaves().Len())
}

// Equal implements graph.Object.
func (s *PathSystem) Equal(other graph.Object) bool {
	o, ok := other.(*PathSystem)
	return ok && s.home == o.home && slices.Equal(s.tree, o.tree)
}

// Plain implements graph.Object.
func (s *PathSystem) Plain() graph.Value {
	record, parts := graph.NewNames("root", "leaves", "vertices", "edges").Record()
	copy(parts, []graph.Value{s.home.Vertex(s.tree[0].vertex), s.Leaves(), s.Set(graph.VertexElement), s.Set(graph.EdgeElement)})
	return record
}

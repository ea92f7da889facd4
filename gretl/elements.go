package gretl

import "github.com/tgdb/tgdb/graph"

// eachLeaf visits, in order and at any depth, the values in v that hold no others, while visit is true.
func eachLeaf(v graph.Value, visit func(graph.Value) bool) bool {
	if v.Kind() == graph.KindObject {
		v = v.Object().Plain()
	}
	items := v.Items()
	if len(items) == 0 {
		return visit(v)
	}
	for _, item := range items {
		if !eachLeaf(item, visit) {
			return false
		}
	}
	return true
}

// appendElements appends the target's elements in a value. It also returns one of another graph, if
// there is any.
func (x *Execution) appendElements(list []graph.Element, v graph.Value) (_ []graph.Element, foreign graph.Value, err error) {
	home, visited := x.target.Home(), 0
	eachLeaf(v, func(v graph.Value) bool {
		switch {
		case !isVertexOrEdge(v):
		case v.Home() == home:
			list = append(list, v.Element())
		default:
			foreign = v
		}
		if visited++; visited%(1<<16) == 0 {
			err = x.poll()
		}
		return err == nil
	})
	return list, foreign, err
}

// inTarget reports whether v is an existing vertex or edge of the target, as kind says.
func (x *Execution) inTarget(v graph.Value, kind graph.ElementKind) bool {
	return v.Home() == x.target.Home() && v.Element().Kind() == kind && x.target.Exists(v.Element())
}

// notInTarget explains why inTarget is false.
func (x *Execution) notInTarget(at place, v graph.Value, kind graph.ElementKind) error {
	switch {
	case !v.IsElement() || v.Element().Kind() != kind:
		return at.errorf("expected %s, but this gives %s", withArticle(kind), brief(v))
	case v.Home() != x.target.Home():
		return at.errorf("%s is not in the graph that is being changed", brief(v))
	default:
		return at.errorf("this gives %s that has been deleted", withArticle(kind))
	}
}

func withArticle(kind graph.ElementKind) string {
	if kind == graph.EdgeElement {
		return "an edge"
	}
	return "a " + kind.String()
}

func isVertexOrEdge(v graph.Value) bool { return v.IsElement() && v.Kind() != graph.KindGraph }

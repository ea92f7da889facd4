package gretl

import "github.com/tgdb/tgdb/graph"

// eachElement visits the vertices and edges in a value at any depth, in order, while visit is true.
func eachElement(v graph.Value, visit func(graph.Value) bool) bool {
	switch v.Kind() {
	case graph.KindVertex, graph.KindEdge:
		return visit(v)
	case graph.KindObject:
		return eachElement(v.Object().Plain(), visit)
	}
	for _, item := range v.Items() {
		if !eachElement(item, visit) {
			return false
		}
	}
	return true
}

// appendElements appends the target's elements in a value. It also returns one of another graph, if
// there is any.
func (x *Execution) appendElements(list []graph.Element, v graph.Value) (_ []graph.Element, foreign graph.Value, err error) {
	home, visited := x.target.Home(), 0
	eachElement(v, func(v graph.Value) bool {
		if v.Home() == home {
			list = append(list, v.Element())
		} else {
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

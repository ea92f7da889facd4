package view

import (
	"slices"

	"github.com/tgdb/tgdb/graph"
)

// Touch records a read of v's incidences by a caller that takes them from the Graph in batches.
func (w View) Touch(v graph.Vertex, d graph.Direction, classes *graph.ClassSet) {
	if w.Reads != nil {
		w.Reads.Incidences(w.Graph, v, d, classes)
	}
}

// Sides returns the lists that a direction is made of: Out, In or both.
func Sides(d graph.Direction) []graph.Direction {
	if d == graph.Both {
		return sides[:]
	}
	return sides[d : d+1]
}

var sides = [...]graph.Direction{graph.Out, graph.In}

func (w View) shows(inc graph.Incidence, classes *graph.ClassSet) bool {
	return (classes == nil || classes.Has(inc.Class)) && (w.Sub == nil || w.Sub.Has(inc.Edge.Element()))
}

// Incidences yields v's incidences of a direction and the classes in incidence order.
func (w View) Incidences(v graph.Vertex, d graph.Direction, classes *graph.ClassSet, yield func(graph.Incidence) bool) {
	w.Touch(v, d, classes)
	if d == graph.Both {
		for inc := range w.Graph.Incidences(v, d) {
			if w.shows(inc, classes) && !yield(inc) {
				return
			}
		}
		return
	}
	for i, more := 0, true; more; i++ {
		var batch []graph.Incidence
		batch, more = w.Graph.IncidenceBatch(v, d, i)
		for _, inc := range batch {
			if w.shows(inc, classes) && !yield(inc) {
				return
			}
		}
	}
}

// batches yields one of v's two lists in stretches that are not empty.
func (w View) batches(v graph.Vertex, side graph.Direction, yield func([]graph.Incidence) bool) {
	for i, more := 0, true; more; i++ {
		var batch []graph.Incidence
		if batch, more = w.Graph.IncidenceBatch(v, side, i); len(batch) > 0 && !yield(batch) {
			return
		}
	}
}

// Degree returns the number of incidences that Incidences yields.
func (w View) Degree(v graph.Vertex, d graph.Direction, classes *graph.ClassSet) int {
	w.Touch(v, d, classes)
	if w.Sub == nil && classes == nil {
		return w.Graph.Degree(v, d)
	}
	if d == graph.Both {
		return w.countShown(v, graph.Out, classes) + w.countShown(v, graph.In, classes)
	}
	return w.countShown(v, d, classes)
}

func (w View) countShown(v graph.Vertex, side graph.Direction, classes *graph.ClassSet) int {
	n := 0
	for i, more := 0, true; more; i++ {
		var batch []graph.Incidence
		batch, more = w.Graph.IncidenceBatch(v, side, i)
		if i == 0 && more && w.Sub == nil && w.onlyAdmits(v, side, classes) { // a hub: asking the schema is cheaper
			return w.Graph.Degree(v, side)
		}
		for _, inc := range batch {
			if w.shows(inc, classes) {
				n++
			}
		}
	}
	return n
}

// onlyAdmits reports whether the schema allows no edges at that side of v but those of the classes.
func (w View) onlyAdmits(v graph.Vertex, side graph.Direction, classes *graph.ClassSet) bool {
	own := w.Graph.VertexClass(v)
	for _, c := range w.Graph.Schema().Classes() {
		end := &c.From
		if side == graph.In {
			end = &c.To
		}
		if c.Kind == graph.EdgeElement && !c.Abstract && !classes.Has(c.ID) && end.Class.Family().Has(own) {
			return false
		}
	}
	return true
}

// First returns the first incidence that Incidences yields, or 0.
func (w View) First(v graph.Vertex, d graph.Direction, classes *graph.ClassSet) graph.Edge {
	return w.firstFrom(v, d, classes, 0)
}

// Next returns the first incidence of a direction and the classes that follows e at its vertex, or 0.
func (w View) Next(e graph.Edge, d graph.Direction, classes *graph.ClassSet) graph.Edge {
	v := w.This(e)
	if v == 0 {
		return 0
	}
	w.Touch(v, graph.Both, nil) // e can leave v and come back last
	return w.firstFrom(v, d, classes, w.Graph.Rank(e)+1)
}

func (w View) firstFrom(v graph.Vertex, d graph.Direction, classes *graph.ClassSet, rank uint32) graph.Edge {
	w.Touch(v, d, classes)
	var first graph.Incidence
	for _, side := range Sides(d) {
		w.batches(v, side, func(batch []graph.Incidence) bool {
			if batch[len(batch)-1].Rank < rank {
				return true
			}
			i := slices.IndexFunc(batch, func(inc graph.Incidence) bool { return inc.Rank >= rank && w.shows(inc, classes) })
			if i >= 0 && (first.Edge == 0 || batch[i].Rank < first.Rank) {
				first = batch[i]
			}
			return i < 0
		})
	}
	return first.Edge
}

// Last returns the last incidence that Incidences yields, or 0.
func (w View) Last(v graph.Vertex, d graph.Direction, classes *graph.ClassSet) graph.Edge {
	w.Touch(v, d, classes)
	var last graph.Incidence
	for _, side := range Sides(d) {
		w.batches(v, side, func(batch []graph.Incidence) bool {
			for _, inc := range slices.Backward(batch) {
				if inc.Rank >= last.Rank && w.shows(inc, classes) {
					last = inc
					break
				}
			}
			return true
		})
	}
	return last.Edge
}

// Position returns the number of incidences before e at its vertex, or -1 if e is hidden or gone.
func (w View) Position(e graph.Edge) int {
	v := w.This(e)
	if !w.Has(e.Element()) {
		return -1
	}
	w.Touch(v, graph.Both, nil)
	n, rank := 0, w.Graph.Rank(e)
	for _, side := range sides {
		w.batches(v, side, func(batch []graph.Incidence) bool {
			if w.Sub == nil && batch[len(batch)-1].Rank < rank {
				n += len(batch)
				return true
			}
			for _, inc := range batch {
				if inc.Rank < rank && w.shows(inc, nil) {
					n++
				}
			}
			return batch[0].Rank < rank
		})
	}
	return n
}

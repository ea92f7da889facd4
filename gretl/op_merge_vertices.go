package gretl

import "github.com/tgdb/tgdb/graph"

type mergeVertices struct{ query *Query }

func parseMergeVertices(p *Parser) Operation { return mergeVertices{p.Query()} }

// Apply plans all merges before it makes one. A map from each of n equal vertices to all the others
// has n² members, but only its first entry counts; planning spares the query the rest, and still
// lets it see the graph unchanged.
func (op mergeVertices) Apply(x *Execution) (int, error) {
	e, err := x.evaluator(op.query)
	if err != nil {
		return 0, err
	}
	plan := mergePlan{x: x, at: op.query.place}
	x.touched.reset()
	if _, err := e.checked(graph.Value{}, x.rounds.Entries(x.ctx, e.program, e.graph, plan.remains, plan.add)); err != nil {
		return 0, err
	}
	for i, m := range plan.merges {
		if err := x.target.MoveIncidences(m.duplicate, m.key); err != nil {
			return 0, err
		}
		if err := x.target.DeleteVertex(m.duplicate); err != nil {
			return 0, err
		}
		if i%matchesPerPoll == 0 {
			if err := x.poll(); err != nil {
				return 0, err
			}
		}
	}
	return plan.entries, nil
}

// A mergePlan marks the duplicates in x.touched.
type mergePlan struct {
	x       *Execution
	at      place
	merges  []merge
	entries int // that merge something
}

type merge struct{ key, duplicate graph.Vertex }

// remains is false for a vertex that is gone or will be. Other values are left for add to refuse.
func (p *mergePlan) remains(v graph.Value) bool {
	if v.Kind() != graph.KindVertex || v.Home() != p.x.target.Home() {
		return true
	}
	return !p.x.touched.has(v.Element()) && p.x.target.Exists(v.Element())
}

func (p *mergePlan) add(key, duplicates graph.Value) error {
	if !p.x.inTarget(key, graph.VertexElement) {
		return p.x.notInTarget(p.at, key, graph.VertexElement)
	}
	list := duplicates.Items()
	if !duplicates.IsCollection() {
		list = []graph.Value{duplicates}
	}
	before := len(p.merges)
	for _, duplicate := range list {
		switch {
		case !p.remains(duplicate):
			continue
		case !p.x.inTarget(duplicate, graph.VertexElement):
			return p.x.notInTarget(p.at, duplicate, graph.VertexElement)
		case duplicate.Vertex() == key.Vertex():
			return p.at.errorf("%s is among its own duplicates", brief(key))
		}
		p.x.touched.add(duplicate.Element())
		p.merges = append(p.merges, merge{key.Vertex(), duplicate.Vertex()})
	}
	merged := len(p.merges) > before
	if merged {
		p.entries++
	}
	return p.x.tally(merged)
}

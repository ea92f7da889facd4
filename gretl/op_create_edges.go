package gretl

import (
	"fmt"

	"github.com/tgdb/tgdb/graph"
)

type createEdges struct {
	class Name
	query *Query
}

func parseCreateEdges(p *Parser) Operation { return createEdges{p.Name("an edge class"), p.Query()} }

func (op createEdges) Apply(x *Execution) (int, error) {
	if op.query == nil {
		return 0, nil
	}
	class, err := x.concreteClass(op.class, graph.EdgeElement)
	if err != nil {
		return 0, err
	}
	triples, err := x.evalKind(op.query, graph.KindSet)
	if err != nil {
		return 0, err
	}
	for _, triple := range triples.Items() {
		if !triple.IsCollection() || triple.Len() != 3 {
			return 0, op.query.errorf("an edge needs the archetypes of itself, its start and its end, but this gives %s", brief(triple))
		}
		items := triple.Items()
		if err := x.createEdge(class, items[0], items[1], items[2]); err != nil {
			return 0, op.query.placed(err)
		}
		if err := x.tally(true); err != nil {
			return 0, err
		}
	}
	return triples.Len(), nil
}

// createEdge creates an edge between the images of two archetypes.
func (x *Execution) createEdge(class *graph.Class, archetype, start, end graph.Value) error {
	alpha, err := x.session.archetypes.image(class.From.Class, start)
	if err != nil {
		return fmt.Errorf("the start of an edge: %w", err)
	}
	omega, err := x.session.archetypes.image(class.To.Class, end)
	if err != nil {
		return fmt.Errorf("the end of an edge: %w", err)
	}
	e, err := x.target.CreateEdge(class, alpha.Vertex(), omega.Vertex())
	if err != nil {
		return err
	}
	return x.session.archetypes.add(archetype, e.Element())
}

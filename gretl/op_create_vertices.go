package gretl

import "github.com/tgdb/tgdb/graph"

type createVertices struct {
	class    Name
	queries  []*Query
	disjoint bool // skip archetypes that have an image, rather than fail
}

func parseCreateVertices(p *Parser) Operation {
	return createVertices{class: p.Name("a vertex class"), queries: []*Query{p.Query()}}
}

func (op createVertices) Apply(x *Execution) (int, error) {
	if op.queries == nil {
		return 0, nil
	}
	class, err := x.concreteClass(op.class, graph.VertexElement)
	if err != nil {
		return 0, err
	}
	count := 0
	for _, q := range op.queries {
		x.session.archetypes.publish()
		archetypes, err := x.evalKind(q, graph.KindSet)
		if err != nil {
			return 0, err
		}
		for _, archetype := range archetypes.Items() {
			wanted := !op.disjoint || x.session.archetypes.find(class, archetype, false) == 0
			if wanted {
				if err := x.createVertex(class, archetype); err != nil {
					return 0, q.placed(err)
				}
				count++
			}
			if err := x.tally(wanted); err != nil {
				return 0, err
			}
		}
	}
	return count, nil
}

func (x *Execution) createVertex(class *graph.Class, archetype graph.Value) error {
	v, err := x.target.CreateVertex(class)
	if err != nil {
		return err
	}
	return x.session.archetypes.add(archetype, v.Element())
}

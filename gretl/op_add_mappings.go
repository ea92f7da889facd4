package gretl

import "github.com/tgdb/tgdb/graph"

type addMappings struct{ query *Query }

func parseAddMappings(p *Parser) Operation { return addMappings{p.Query()} }

func (op addMappings) Apply(x *Execution) (int, error) {
	entries, err := x.evalKind(op.query, graph.KindMap)
	if err != nil {
		return 0, err
	}
	for archetype, image := range entries.Entries() {
		if image.Kind() != graph.KindVertex && image.Kind() != graph.KindEdge {
			return 0, op.query.errorf("an image is a vertex or an edge, but this gives %s", brief(image))
		}
		if kind := image.Element().Kind(); !x.inTarget(image, kind) {
			return 0, x.notInTarget(op.query.place, image, kind)
		}
		if err := x.session.archetypes.add(archetype, image.Element()); err != nil {
			return 0, op.query.placed(err)
		}
		if err := x.tally(true); err != nil {
			return 0, err
		}
	}
	return entries.Len(), nil
}

package gretl

import "github.com/tgdb/tgdb/graph"

type deleteElements struct{ query *Query }

func parseDelete(p *Parser) Operation { return deleteElements{p.Query()} }

// Apply counts the elements that still exist when their turn comes.
func (op deleteElements) Apply(x *Execution) (int, error) {
	e, err := x.evaluator(op.query)
	if err != nil {
		return 0, err
	}
	result, err := e.checked(x.rounds.Elements(x.ctx, e.program, e.graph))
	if err != nil {
		return 0, err
	}
	elements, foreign, err := x.appendElements(nil, result)
	if err != nil {
		return 0, err
	}
	if foreign.IsDefined() {
		return 0, x.notInTarget(op.query.place, foreign, foreign.Element().Kind())
	}
	count := 0
	for _, el := range elements {
		exists := x.target.Exists(el)
		if exists {
			count++
			if err := x.delete(el); err != nil {
				return 0, err
			}
		}
		if err := x.tally(exists); err != nil {
			return 0, err
		}
	}
	return count, nil
}

func (x *Execution) delete(el graph.Element) error {
	if el.Kind() == graph.EdgeElement {
		return x.target.DeleteEdge(el.Edge())
	}
	return x.target.DeleteVertex(el.Vertex())
}

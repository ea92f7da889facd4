package gretl

import "github.com/tgdb/tgdb/graph"

// createVertexClass declares a class, and then acts as CreateVertices.
type createVertexClass struct {
	createVertices
	abstract bool
}

func parseCreateVertexClass(p *Parser) Operation {
	op := createVertices{class: p.Name("the name of the class")}
	if q := p.optionalQuery(); q != nil {
		op.queries = []*Query{q}
	}
	return createVertexClass{createVertices: op}
}

func parseCreateVertexClassDisjoint(p *Parser) Operation {
	op := createVertices{class: p.Name("the name of the class"), disjoint: true}
	for more := true; more; more = p.sees("<==") {
		op.queries = append(op.queries, p.Query())
	}
	return createVertexClass{createVertices: op}
}

func parseCreateAbstractVertexClass(p *Parser) Operation {
	return createVertexClass{createVertices{class: p.Name("the name of the class")}, true}
}

func (op createVertexClass) declare(d *draft) error {
	return d.addClass(op.class, graph.ClassDef{Kind: graph.VertexElement, Abstract: op.abstract})
}

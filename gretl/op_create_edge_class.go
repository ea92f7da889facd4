package gretl

import "github.com/tgdb/tgdb/graph"

// createEdgeClass declares a class, and then acts as CreateEdges.
type createEdgeClass struct {
	createEdges
	from, to edgeEnd
	abstract bool
}

type edgeEnd struct {
	graph.EndDef
	class   Name
	bounded bool // the script gives a multiplicity
}

func parseCreateEdgeClass(p *Parser) Operation {
	op := p.edgeClass()
	op.query = p.optionalQuery()
	return op
}

func parseCreateAbstractEdgeClass(p *Parser) Operation {
	op := p.edgeClass()
	op.abstract = true
	return op
}

func (p *Parser) edgeClass() (op createEdgeClass) {
	op.class = p.Name("the name of the class")
	p.Expect("from")
	op.from = p.edgeEnd()
	p.Expect("to")
	op.to = p.edgeEnd()
	op.from.defaultOpposite(op.to)
	op.to.defaultOpposite(op.from)
	return op
}

// edgeEnd reads
//
//	Class ["(" min "," (max | "*") ")"] ["role" name] ["aggregation" kind]
func (p *Parser) edgeEnd() edgeEnd {
	end := edgeEnd{class: p.Name("a vertex class")}
	end.Max = graph.Unbounded
	if end.bounded = p.Accept("("); end.bounded {
		end.Min = p.Number("a lower bound")
		p.Expect(",")
		if !p.Accept("*") {
			end.Max = p.Number(`an upper bound or "*"`)
		}
		p.Expect(")")
	}
	if p.Accept("role") {
		end.Role = p.word("the name of a role").Text
	}
	if p.Accept("aggregation") {
		end.Aggregation = p.aggregation()
	}
	return end
}

func (p *Parser) aggregation() graph.Aggregation {
	for _, kind := range [...]graph.Aggregation{graph.NoAggregation, graph.Shared, graph.Composite} {
		if p.Accept(kind.String()) {
			return kind
		}
	}
	p.expected("none, shared or composite")
	return graph.NoAggregation
}

// defaultOpposite gives a part exactly one whole, unless the script says otherwise.
func (e *edgeEnd) defaultOpposite(other edgeEnd) {
	if !e.bounded && other.Aggregation == graph.Composite {
		e.Min, e.Max = 1, 1
	}
}

func (op createEdgeClass) declare(d *draft) error {
	return d.addEdgeClass(op.class, graph.ClassDef{Abstract: op.abstract}, op.from, op.to)
}

func (d *draft) addEdgeClass(name Name, class graph.ClassDef, from, to edgeEnd) error {
	for _, end := range [...]*edgeEnd{&from, &to} {
		if end.class.Text == anyVertex && len(fittingNames(anyVertex, d.classNames())) == 0 {
			continue
		}
		vertices, err := d.classOfKind(end.class, graph.VertexElement)
		if err != nil {
			return err
		}
		end.Class = vertices.Name
	}
	class.Kind, class.From, class.To = graph.EdgeElement, from.EndDef, to.EndDef
	return d.addClass(name, class)
}

// anyVertex is the class above all vertex classes, which no definition lists.
const anyVertex = "Vertex"

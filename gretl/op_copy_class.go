package gretl

import (
	"cmp"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/txn"
)

// copyClass is CopyVertexClass or CopyEdgeClass. Each direct instance is the archetype of its copy.
type copyClass struct {
	kind        graph.ElementKind
	alias, name Name
	start, end  *Query // give the archetypes of the ends of the edge e
}

// edgeVariable holds the original edge in the queries of CopyEdgeClass.
const edgeVariable = "e"

func parseCopyVertexClass(p *Parser) Operation {
	return copyClass{kind: graph.VertexElement, alias: p.alias(), name: p.Name("a vertex class")}
}

func parseCopyEdgeClass(p *Parser) Operation {
	op := copyClass{kind: graph.EdgeElement, alias: p.alias(), name: p.Name("an edge class")}
	p.Expect("<==")
	op.start, op.end = p.queryPair(op.alias)
	return op
}

// queryPair reads two queries with a comma between them. A query may hold bare commas itself, as
// `let a := 1, b := 2 in a` does, so the first ends at the first comma before which it is complete.
func (p *Parser) queryPair(alias Name) (first, second *Query) {
	const commasTried = 100
	text, start := p.script.text, p.next.start
	end, tried := greql.QueryEnd(text.Content, start), 0
	for _, t := range greql.Tokens(text.Content[start:end]) {
		if text.Content[start+t.Start:start+t.End] != "," || tried == commasTried {
			continue
		}
		tried++
		if first, _ = parseQuery(text, alias, start, start+t.Start); first != nil {
			p.moveTo(end)
			return first, p.queryBetween(alias, start+t.End, end)
		}
	}
	p.queryBetween(alias, start, end)
	p.moveTo(end)
	p.expected(`"," and the archetype of the edge's end`)
	return nil, nil
}

// original returns the class to copy, and its graph.
func (op copyClass) original(x *Execution) (*graph.Class, *txn.Graph, error) {
	g, err := x.graph(op.alias)
	if err != nil {
		return nil, nil, err
	}
	class, fault := findClass(g.Schema(), op.name)
	if fault != nil {
		return nil, nil, fault
	}
	if class.Kind != op.kind || class == g.Schema().Root(op.kind) {
		return nil, nil, op.name.at.errorf("%s is no declared %s class", class.Name, op.kind)
	}
	return class, g, nil
}

func (op copyClass) declare(d *draft) error {
	original, g, err := op.original(d.x)
	if err != nil {
		return err
	}
	at := op.name.at
	definition := g.Schema().Definition().Classes[slices.Index(g.Schema().Classes(), original)]
	class := graph.ClassDef{Kind: op.kind, Abstract: original.Abstract}
	for _, a := range definition.Attributes {
		if err := d.copyDomain(g.Schema(), a.Domain, at); err != nil {
			return err
		}
		class.Attributes = append(class.Attributes, graph.AttributeDef{Name: a.Name, Domain: a.Domain, Nullable: a.Nullable})
	}
	if op.kind == graph.VertexElement {
		return d.addClass(Name{original.Name, at}, class)
	}
	copyEnd := func(e graph.End) edgeEnd {
		return edgeEnd{class: Name{e.Class.Name, at}, EndDef: graph.EndDef{Min: e.Min, Max: e.Max, Role: e.Role, Aggregation: e.Aggregation}}
	}
	return d.addEdgeClass(Name{original.Name, at}, class, copyEnd(original.From), copyEnd(original.To))
}

func (op copyClass) Apply(x *Execution) (int, error) {
	original, g, err := op.original(x)
	if err != nil {
		return 0, err
	}
	class, err := x.Class(Name{original.Name, op.name.at})
	if err != nil {
		return 0, err
	}
	instances := slices.Collect(g.Members(op.kind, graph.NewClassSet(original.ID)))
	create, err := op.creator(x, class)
	if err != nil {
		return 0, err
	}
	for _, el := range instances {
		if err := cmp.Or(create(g.Home().Element(el)), x.tally(true)); err != nil {
			return 0, err
		}
	}
	return len(instances), copyValues(x, g, original, class)
}

// creator returns the function that copies one instance, without its values.
func (op copyClass) creator(x *Execution, class *graph.Class) (func(graph.Value) error, error) {
	if op.kind == graph.VertexElement {
		return func(v graph.Value) error { return x.createVertex(class, v) }, nil
	}
	start, err := x.evaluatorOf(edgeVariable, op.start)
	if err != nil {
		return nil, err
	}
	end, err := x.evaluatorOf(edgeVariable, op.end)
	return func(e graph.Value) error {
		variable := []graph.Value{e}
		alpha, err := start.eval(variable)
		if err != nil {
			return err
		}
		omega, err := end.eval(variable)
		if err != nil {
			return err
		}
		return op.start.placed(x.createEdge(class, e, alpha, omega))
	}, err
}

// copyValues copies the original's own attributes to all images in the class so far. Those of a
// subclass that was copied earlier are among them.
func copyValues(x *Execution, g *txn.Graph, original, class *graph.Class) error {
	archetypes := x.session.archetypes
	for _, m := range archetypes.mappingsOf(class, len(archetypes.log)) {
		from := m.archetype.Element()
		if m.archetype.Home() != g.Home() || !original.Family().Has(g.ClassID(from)) {
			continue
		}
		for _, a := range original.Attributes {
			to := x.target.Class(m.image).Attribute(a.Name)
			if a.Owner != original || to == nil {
				continue
			}
			if err := x.setExactly(m.image, to, g.Get(from, g.Class(from).Attribute(a.Name))); err != nil {
				return err
			}
		}
		if err := x.poll(); err != nil {
			return err
		}
	}
	return nil
}

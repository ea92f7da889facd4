package gxl

import (
	"cmp"
	"errors"

	"github.com/tgdb/tgdb/graph"
)

// translation turns schema graphs into a definition. Of classes or domains
// that several files have under one name, the first counts.
type translation struct {
	definition graph.Definition
	classes    map[string]*node
	domains    map[string]*node
	graphClass *node
	visits     int // to the nodes of domains
}

func (all schemaGraphs) schema() (*graph.Schema, error) {
	t := &translation{classes: map[string]*node{}, domains: map[string]*node{}}
	t.definition.Name, t.definition.GraphClass.Name = "gxl.Schema", "Graph"
	for _, s := range all {
		for _, n := range s.nodes {
			if err := t.add(n); err != nil {
				return nil, err
			}
		}
	}
	// A default takes its shape from its domain, so the domains are resolved first.
	domains, err := t.newSchema(all, graph.Definition{Domains: t.definition.Domains})
	if err != nil {
		return nil, err
	}
	shapeDefaults(domains, &t.definition.GraphClass)
	for i := range t.definition.Classes {
		shapeDefaults(domains, &t.definition.Classes[i])
	}
	return t.newSchema(all, t.definition)
}

func (t *translation) newSchema(all schemaGraphs, definition graph.Definition) (*graph.Schema, error) {
	s, err := graph.NewSchema(definition)
	if fault, ok := errors.AsType[*graph.DefinitionError](err); ok {
		if n := cmp.Or(t.classes[fault.Name], t.domains[fault.Name], t.graphClass); n != nil {
			return nil, n.errorf("%w", err)
		}
	}
	if err != nil {
		return nil, all[0].file.Errorf(-1, "%w", err)
	}
	return s, nil
}

func shapeDefaults(domains *graph.Schema, class *graph.ClassDef) {
	for i := range class.Attributes {
		a := &class.Attributes[i]
		if d, err := domains.ResolveDomain(a.Domain); err == nil {
			a.Default = shape(a.Default, d)
		}
	}
}

func (t *translation) add(n *node) (err error) {
	switch n.class {
	case "GraphClass":
		if t.graphClass == nil {
			t.graphClass = n
			t.describeSchema(n)
			t.definition.GraphClass, err = t.class(n, graph.GraphElement)
		}
	case "NodeClass":
		if !n.flag("any") { // which stands for all vertices at the end of an edge class
			err = t.addClass(n, graph.VertexElement)
		}
	case "EdgeClass", "AggregationClass", "CompositionClass":
		err = t.addClass(n, graph.EdgeElement)
	case "Enum", "Tup":
		if !n.flag("entry") {
			_, err = t.domain(n, 0)
		}
	}
	return err
}

func (t *translation) describeSchema(graphClass *node) {
	t.definition.Name = cmp.Or(graphClass.attr("schema").Text(), "gxl."+graphClass.name()+"Schema")
	for _, entry := range graphClass.attr("packages").Items() {
		var p graph.PackageDef
		for i, item := range entry.Items() {
			if i == 0 {
				p.Name = item.Text()
			} else {
				p.Comments = append(p.Comments, item.Text())
			}
		}
		t.definition.Packages = append(t.definition.Packages, p)
	}
}

func (t *translation) addClass(n *node, kind graph.ElementKind) error {
	if known := t.classes[n.name()]; known != nil && known.file != n.file {
		return nil
	}
	t.classes[n.name()] = n
	def, err := t.class(n, kind)
	def.Abstract = n.flag("isabstract")
	for _, super := range n.follow("isA") {
		def.Supers = append(def.Supers, super.target.name())
	}
	if kind == graph.EdgeElement {
		def.From, def.To = edgeEnd(n, "from"), edgeEnd(n, "to")
	}
	t.definition.Classes = append(t.definition.Classes, def)
	return err
}

// class translates what graph, node and edge classes all have.
func (t *translation) class(n *node, kind graph.ElementKind) (graph.ClassDef, error) {
	def := graph.ClassDef{Name: n.name(), Kind: kind, Comments: n.texts("comments")}
	for _, has := range n.follow("hasAttribute") {
		a, err := t.attribute(has.target)
		if err != nil {
			return def, err
		}
		def.Attributes = append(def.Attributes, a)
	}
	for _, c := range n.attr("constraints").Items() {
		if parts := c.Items(); len(parts) == 3 {
			def.Constraints = append(def.Constraints,
				graph.Constraint{Message: parts[0].Text(), Predicate: parts[1].Text(), Offenders: parts[2].Text()})
		}
	}
	return def, nil
}

func (t *translation) attribute(n *node) (graph.AttributeDef, error) {
	def := graph.AttributeDef{Name: n.name(), Default: n.attr("default"), Nullable: n.flag("nullable")}
	domains := n.follow("hasDomain")
	if len(domains) != 1 {
		return def, n.errorf("the attribute %s must have one domain, and has %d", def.Name, len(domains))
	}
	var err error
	if def.Domain, err = t.domain(domains[0].target, 0); err != nil {
		return def, err
	}
	for _, has := range n.follow("hasDefaultValue") {
		if def.Default, err = defaultValue(has.target); err != nil {
			return def, err
		}
	}
	return def, nil
}

// defaultValue reads a node such as an IntVal, whose value the metaschema keeps as a string.
func defaultValue(n *node) (graph.Value, error) {
	tag, known := map[string]string{
		"BoolVal": "bool", "IntVal": "int", "FloatVal": "float", "StringVal": "string", "EnumVal": "enum",
	}[n.class]
	if !known {
		return graph.Value{}, n.errorf("a default of the class %s is not supported", n.class)
	}
	v, err := atom(tag, []byte(n.attr("value").String()))
	if err != nil {
		return v, n.errorf("the default is no <%s>: %w", tag, err)
	}
	return v, nil
}

// edgeEnd translates the "from" or "to" end of an edge class.
func edgeEnd(class *node, side string) graph.EndDef {
	end := graph.EndDef{Max: graph.Unbounded}
	if a := declaredEnd(class, side); a != nil {
		if !a.target.flag("any") {
			end.Class = a.target.name()
		}
		end.Role, end.Redefines = a.attr("role").Text(), a.texts("redefines")
		if limits := a.attr("limits").Items(); len(limits) == 2 {
			end.Min, end.Max = int(limits[0].Int()), max(int(limits[1].Int()), graph.Unbounded)
		}
	}
	// GXL marks the end of the whole, a TGraph that of the part.
	if whole := cmp.Or(class.attr("aggregate").Text(), "from"); whole != side {
		switch class.class {
		case "AggregationClass":
			end.Aggregation = graph.Shared
		case "CompositionClass":
			end.Aggregation = graph.Composite
		}
	}
	return end
}

// declaredEnd returns the class's own arc to an end, or else an inherited one.
func declaredEnd(class *node, side string) *arc {
	seen := map[*node]bool{class: true}
	for queue := []*node{class}; len(queue) > 0; queue = queue[1:] {
		if ends := queue[0].follow(side); len(ends) > 0 {
			return ends[0]
		}
		for _, super := range queue[0].follow("isA") {
			if !seen[super.target] {
				seen[super.target] = true
				queue = append(queue, super.target)
			}
		}
	}
	return nil
}

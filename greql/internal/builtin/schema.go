package builtin

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/graph"
)

func schemaFunctions() []*Func {
	const relatives = "(t: Type|String): Set"
	const classes = "([c: Collection|Path|PathSystem|Subgraph]): Set"
	return []*Func{
		{
			Name: "type", forms: of("(x: Element): Type", ofClass(graph.Type)),
			Help: "The element's class.", Example: `type(getVertex(1)) = type(getVertex(2))`, Result: "true",
		}, {
			Name: "typeName", forms: of("(x: Element [, kind: String]): String", typeName),
			Help:    `The qualified name of the element's class. The kind "simple" leaves out the package; "unique" does so unless the name is shared, and then writes $ for each dot.`,
			Example: `typeName(getVertex(3))`, Result: "Apprentice",
		}, {
			Name: "hasType", forms: oneOf(of("{T}(x: Element): Boolean", hasType), of("(x: Element, name: String): Boolean", hasTypeNamed)),
			Help: "Whether the element is of the class, or of one below it.", Example: `hasType{Person}(getVertex(3))`, Result: "true",
		}, {
			Name: "hasAttribute", forms: of("(x: Element|Type, name: String): Boolean", hasAttribute),
			Help: "Whether the class has or inherits the attribute.", Example: `hasAttribute(getVertex(3), "rate")`, Result: "false",
		}, {
			Name: "hasComponent", forms: of("(r: Record, name: String): Boolean", test(func(c call) bool { return c.args[0].Names().Index(c.text(1)) >= 0 })),
			Help: "Whether the record has the component.", Example: `hasComponent(rec(a: 1), "a")`, Result: "true",
		}, {
			Name: "attributeNames", forms: of("(x: Element|Type): Set", ofClass(attributeNames)),
			Help: "The names of the class's attributes, sorted.", Example: `attributeNames(getVertex(3))`, Result: "{age, name, skills}",
		}, {
			Name: "attributes", forms: of("(x: Element|Type): List", ofClass(attributes)),
			Help:    `For each attribute a map with "name" and "domain", sorted by name.`,
			Example: `attributes(getEdge(1))`, Result: "[<name=since, domain=Integer>]",
		}, {
			Name: "isA", forms: of("(t: Type|String, u: Type|String): Boolean", isA),
			Help: "Whether t is below u, directly or not. A class is not below itself.", Example: `isA("Apprentice", "Named")`, Result: "true",
		}, {
			Name: "subtypes", forms: of(relatives, related(func(c *graph.Class) []*graph.Class { return c.Subs })),
			Help: "The direct subclasses.", Example: `subtypes("Person")`, Result: "{Artisan, Apprentice}",
		}, {
			Name: "supertypes", forms: of(relatives, related(func(c *graph.Class) []*graph.Class { return c.Supers })),
			Help: "The direct superclasses.", Example: `supertypes(type(getVertex(1)))`, Result: "{Person}",
		}, {
			Name: "typeSet", Aliases: aliases("types"), forms: of(classes, typeSet(graph.VertexElement, graph.EdgeElement)),
			Help:    "The vertex and edge classes of the schema or, with an argument, of the elements in it.",
			Example: `typeSet(path(getVertex(1), -->, getVertex(3)))`, Result: "{Artisan, Trains, Apprentice}",
		}, {
			Name: "vertexTypeSet", forms: of(classes, typeSet(graph.VertexElement)),
			Help: "The same for vertex classes alone.", Example: `vertexTypeSet(V{Person})`, Result: "{Artisan, Apprentice}",
		}, {
			Name: "edgeTypeSet", forms: of(classes, typeSet(graph.EdgeElement)),
			Help: "The same for edge classes alone.", Example: `edgeTypeSet(E{Knows})`, Result: "{Knows, Trains}",
		}, {
			Name: "enumConstant", forms: of("(domain: String, name: String): String", inDomain(graph.KindString, "enum")),
			Help:    "The constant of an enum domain, which is its name. One that the domain lacks is an error.",
			Example: `enumConstant("Status", "DONE")`, Result: "DONE",
		}, {
			Name: "recordInstance", forms: of("(domain: String, r: Record): Record", inDomain(graph.KindRecord, "record")),
			Help:    "The record as a value of a record domain. One that does not fit is an error.",
			Example: `recordInstance("Room", rec(number: 12, floor: 3))`, Result: "[floor: 3, number: 12]",
		},
	}
}

// ofClass makes code of a function of the first argument's class.
func ofClass(f func(*graph.Class) graph.Value) code {
	return func(c call) (graph.Value, error) {
		class, err := c.classOf(c.args[0])
		if err != nil {
			return undefined, err
		}
		return f(class), nil
	}
}

func typeName(c call) (graph.Value, error) {
	class, err := c.classOf(c.args[0])
	if err != nil {
		return undefined, err
	}
	kind := c.args[len(c.args)-1].Text()
	namesake := func(other *graph.Class) bool { return other != class && other.SimpleName() == class.SimpleName() }
	switch {
	case kind == "unique" && slices.ContainsFunc(class.Schema().Classes(), namesake):
		return graph.String(strings.ReplaceAll(class.Name, ".", "$")), nil
	case kind == "unique" || kind == "simple":
		return graph.String(class.SimpleName()), nil
	default:
		return graph.String(class.Name), nil
	}
}

func hasType(c call) (graph.Value, error) {
	w, classes := c.at(0)
	if classes == nil {
		return undefined, &Error{Message: "hasType needs a class", Hint: `write hasType{Class}(x) or hasType(x, "Class")`}
	}
	return graph.Boolean(classes.Has(w.ClassID(c.args[0].Element()))), nil
}

// classNamed returns the class that a type or a name stands for in a schema.
func classNamed(schema *graph.Schema, t graph.Value) (*graph.Class, error) {
	if t.Kind() == graph.KindType {
		return t.Class(), nil
	}
	switch found := schema.ClassesNamed(t.Text()); len(found) {
	case 0:
		return nil, unknownName(t.Text(), schema.ClassNames(), "unknown class %s", t.Brief())
	case 1:
		return found[0], nil
	default:
		return nil, &Error{
			Message: fmt.Sprintf("the class name %s is ambiguous", t.Brief()),
			Hint:    fmt.Sprintf("write %s or %s", found[0].Name, found[1].Name),
		}
	}
}

func hasTypeNamed(c call) (graph.Value, error) {
	w := c.View.Of(c.args[0])
	class, err := classNamed(w.Graph.Schema(), c.args[1])
	if err != nil {
		return undefined, err
	}
	return graph.Boolean(class.Family().Has(w.ClassID(c.args[0].Element()))), nil
}

func hasAttribute(c call) (graph.Value, error) {
	class, err := c.classOf(c.args[0])
	return graph.Boolean(err == nil && class.Attribute(c.text(1)) != nil), err
}

func attributeNames(class *graph.Class) graph.Value {
	return graph.DistinctSet(stringValues(class.AttributeNames()))
}

func attributes(class *graph.Class) graph.Value {
	items := make([]graph.Value, len(class.Attributes))
	for i, a := range class.Attributes {
		items[i] = graph.Map(stringValues([]string{"name", a.Name, "domain", a.Domain.String()})...)
	}
	return graph.List(items...)
}

func isA(c call) (graph.Value, error) {
	t, err := classNamed(c.View.Graph.Schema(), c.args[0])
	if err != nil {
		return undefined, err
	}
	u, err := classNamed(t.Schema(), graph.String(c.args[1].String())) // a type may be of another schema
	return graph.Boolean(err == nil && t != u && t.IsA(u)), err
}

func related(relatives func(*graph.Class) []*graph.Class) code {
	return func(c call) (graph.Value, error) {
		class, err := classNamed(c.View.Graph.Schema(), c.args[0])
		if err != nil {
			return undefined, err
		}
		var set graph.SetBuilder
		for _, relative := range relatives(class) {
			set.Add(graph.Type(relative))
		}
		return set.Value(), nil
	}
}

func typeSet(kinds ...graph.ElementKind) code {
	return func(c call) (graph.Value, error) {
		var set graph.SetBuilder
		add := func(class *graph.Class) {
			if slices.Contains(kinds, class.Kind) {
				set.Add(graph.Type(class))
			}
		}
		if len(c.args) == 0 {
			for _, class := range c.View.Graph.Schema().Classes() {
				add(class)
			}
			return set.Value(), nil
		}
		err := c.eachElement(c.args[0], func(x graph.Value) error {
			class, err := c.classOf(x)
			if err == nil {
				add(class)
			}
			return err
		})
		return set.Value(), err
	}
}

// eachElement visits the elements in a value, at any depth.
func (c *Context) eachElement(v graph.Value, visit func(graph.Value) error) error {
	if v.IsElement() {
		return visit(v)
	}
	items := v.Items()
	if of, ok := v.Object().(whole); ok {
		vertices, vertexErr := c.parts(of, graph.VertexElement)
		edges, edgeErr := c.parts(of, graph.EdgeElement)
		if err := cmp.Or(vertexErr, edgeErr); err != nil {
			return err
		}
		items = []graph.Value{vertices, edges}
	}
	return c.each(items, func(item graph.Value) error { return c.eachElement(item, visit) })
}

// domainNamed finds a domain by its qualified name, or by a simple name that only it has.
func domainNamed(schema *graph.Schema, name graph.Value) (*graph.Domain, error) {
	var known []string
	var found []*graph.Domain
	for _, d := range schema.Domains() {
		if known = append(known, d.Name); d.Name == name.Text() {
			return d, nil
		} else if strings.HasSuffix(d.Name, "."+name.Text()) {
			found = append(found, d)
		}
	}
	if len(found) != 1 {
		return nil, unknownName(name.Text(), known, "unknown domain %s", name.Brief())
	}
	return found[0], nil
}

func inDomain(kind graph.Kind, what string) code {
	return func(c call) (graph.Value, error) {
		domain, err := domainNamed(c.View.Graph.Schema(), c.args[0])
		if err != nil {
			return undefined, err
		}
		if domain.Kind != kind {
			return undefined, fmt.Errorf("%s is no %s domain", domain.Name, what)
		}
		return domain.Convert(c.args[1])
	}
}

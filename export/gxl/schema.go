package gxl

import (
	"strings"
	"unicode"

	"github.com/tgdb/tgdb/graph"
)

// metaschema has the classes of a schema graph. It is a name, and nobody need fetch it.
const metaschema = "http://www.gupro.de/GXL/gxl-1.0.gxl#"

// schemaWriter writes the schema graph. What the metaschema has no word for,
// such as roles and constraints, goes into further attributes.
type schemaWriter struct {
	*writer
	schema    *graph.Schema
	classIDs  map[graph.ClassID]string
	domainIDs map[string]string // by the domain's text
}

// property is an attribute in the schema graph. An undefined one is left out.
type property struct {
	name   string
	value  graph.Value
	domain *graph.Domain
}

func text(name, value string) property {
	if value == "" {
		return property{}
	}
	return property{name: name, value: graph.String(value)}
}

func flag(name string, value bool) property { return property{name: name, value: graph.Boolean(value)} }

func sequence(name string, items []graph.Value) property {
	if len(items) == 0 {
		return property{}
	}
	return property{name: name, value: graph.List(items...)}
}

func values(texts ...string) []graph.Value {
	items := make([]graph.Value, len(texts))
	for i, text := range texts {
		items[i] = graph.String(text)
	}
	return items
}

// writeSchema returns the ids that it gave the classes.
func writeSchema(w *writer) map[graph.ClassID]string {
	s := &schemaWriter{writer: w, schema: w.Graph.Schema(), classIDs: map[graph.ClassID]string{}, domainIDs: map[string]string{}}
	root, definition := s.schema.Root(graph.GraphElement), s.schema.Definition()
	// Other tools take a class's id for its name, so the classes choose first.
	for _, c := range s.schema.Classes() {
		s.classIDs[c.ID] = s.idLike(c.Name)
	}
	s.classIDs[root.ID] = s.idLike(root.Name)

	s.XML(` <graph id="`, s.idLike("SCE_"+root.Name), `" edgemode="directed">`+"\n")
	s.XML(`  <type xlink:href="` + metaschema + `gxl-1.0"/>` + "\n")
	var packages []graph.Value
	for _, p := range definition.Packages {
		packages = append(packages, graph.Tuple(values(append([]string{p.Name}, p.Comments...)...)...))
	}
	s.class(root, "GraphClass", text("schema", s.schema.Name()), sequence("packages", packages))
	for _, d := range s.schema.Domains() {
		s.domain(d)
	}
	for i, c := range s.schema.Classes() {
		if c.Kind == graph.VertexElement {
			s.class(c, "NodeClass", flag("isabstract", c.Abstract))
		} else {
			s.edgeClass(c, definition.Classes[i])
		}
		s.arc("contains", s.classIDs[root.ID], s.classIDs[c.ID])
	}
	s.XML(" </graph>\n")
	return s.classIDs
}

// idLike returns a new id that is an XML name, and as near to the wish as can be.
func (s *schemaWriter) idLike(wish string) string {
	id := strings.Map(func(r rune) rune {
		if r == '.' || r == '-' || unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '_'
	}, wish)
	if strings.IndexFunc(id, unicode.IsLetter) != 0 && !strings.HasPrefix(id, "_") {
		id = "_" + id
	}
	return s.ids.reserve(id)
}

func (s *schemaWriter) node(class, id string, properties ...property) {
	s.XML(`  <node id="`, id, `">`)
	s.describe(class, properties)
	s.XML("</node>\n")
}

func (s *schemaWriter) arc(class, from, to string, properties ...property) {
	s.XML(`  <edge from="`, from, `" to="`, to, `">`)
	s.describe(class, properties)
	s.XML("</edge>\n")
}

func (s *schemaWriter) describe(class string, properties []property) {
	s.XML(`<type xlink:href="`+metaschema, class, `"/>`)
	for _, p := range properties {
		if p.value.IsDefined() {
			s.attr(p.name, p.value, p.domain)
		}
	}
}

func (s *schemaWriter) class(c *graph.Class, metaclass string, more ...property) {
	var constraints []graph.Value
	for _, constraint := range c.Constraints {
		constraints = append(constraints, graph.Tuple(values(constraint.Message, constraint.Predicate, constraint.Offenders)...))
	}
	id := s.classIDs[c.ID]
	s.node(metaclass, id, append(append([]property{text("name", c.Name)}, more...),
		sequence("constraints", constraints), sequence("comments", values(c.Comments...)))...)
	for _, super := range c.Supers {
		s.arc("isA", id, s.classIDs[super.ID])
	}
	for _, a := range c.Attributes {
		if a.Owner == c {
			s.attribute(id, a)
		}
	}
}

func (s *schemaWriter) attribute(owner string, a *graph.Attribute) {
	properties := []property{text("name", a.Name)}
	if a.HasDefault {
		properties = append(properties, property{"default", a.Default, a.Domain})
	}
	if kind := a.Domain.Kind; a.Nullable && graph.KindBoolean <= kind && kind <= graph.KindDouble {
		properties = append(properties, flag("nullable", true))
	}
	id := s.idLike("AT_" + owner + "_" + a.Name)
	s.node("AttributeClass", id, properties...)
	s.arc("hasAttribute", owner, id)
	s.arc("hasDomain", id, s.domain(a.Domain))
}

func (s *schemaWriter) edgeClass(c *graph.Class, def graph.ClassDef) {
	// A TGraph marks the end of the part, GXL that of the whole.
	aggregation, whole := def.To.Aggregation, "from"
	if aggregation == graph.NoAggregation {
		aggregation, whole = def.From.Aggregation, "to"
	}
	properties := []property{flag("isabstract", c.Abstract), flag("isdirected", true)}
	if aggregation != graph.NoAggregation {
		properties = append(properties, text("aggregate", whole))
	}
	s.class(c, [...]string{"EdgeClass", "AggregationClass", "CompositionClass"}[aggregation], properties...)
	s.edgeEnd(c, "from", c.From.Class, def.From)
	s.edgeEnd(c, "to", c.To.Class, def.To)
}

func (s *schemaWriter) edgeEnd(c *graph.Class, side string, end *graph.Class, def graph.EndDef) {
	if s.classIDs[end.ID] == "" {
		s.classIDs[end.ID] = s.idLike(end.Name)
		s.node("NodeClass", s.classIDs[end.ID], text("name", end.Name), flag("isabstract", true), flag("any", true))
	}
	s.arc(side, s.classIDs[c.ID], s.classIDs[end.ID],
		property{name: "limits", value: graph.Tuple(graph.Int(int64(def.Min)), graph.Int(int64(def.Max)))},
		flag("isordered", true), text("role", def.Role), sequence("redefines", values(def.Redefines...)))
}

// domain returns the id of a domain's node, which it writes on first use.
func (s *schemaWriter) domain(d *graph.Domain) string {
	if id, written := s.domainIDs[d.String()]; written {
		return id
	}
	wish := "DM_" + d.String()
	switch {
	case d.IsEnum():
		wish = "DM_enum_" + d.Name
	case d.Kind <= graph.KindString:
		wish = [...]string{
			graph.KindBoolean: "DM_bool", graph.KindInteger: "DM_int", graph.KindLong: "DM_long",
			graph.KindDouble: "DM_double", graph.KindString: "DM_string",
		}[d.Kind]
	}
	id := s.idLike(wish)
	s.domainIDs[d.String()] = id
	s.node(metaclassOf(d), id, text("name", nameOf(d)), sequence("comments", values(d.Comments...)))

	for _, constant := range d.Constants {
		value := s.idLike("EV_" + d.Name + "_" + constant)
		s.node("EnumVal", value, property{name: "value", value: graph.String(constant)})
		s.arc("containsValue", id, value)
	}
	for _, c := range d.Components {
		s.arc("hasComponent", id, s.domain(c.Domain), text("name", c.Name))
	}
	if d.Key != nil { // GXL has no map, so it becomes a set of pairs.
		entry := s.idLike(id + "_entry")
		s.node("Tup", entry, flag("entry", true))
		s.arc("hasComponent", id, entry)
		s.arc("hasComponent", entry, s.domain(d.Key))
		s.arc("hasComponent", entry, s.domain(d.Element))
	} else if d.Element != nil {
		s.arc("hasComponent", id, s.domain(d.Element))
	}
	return id
}

// nameOf names the domains that their metaclass does not determine.
func nameOf(d *graph.Domain) string {
	if d.Kind == graph.KindLong {
		return "Long"
	}
	return d.Name
}

func metaclassOf(d *graph.Domain) string {
	if d.IsEnum() {
		return "Enum"
	}
	return [...]string{
		graph.KindBoolean: "Bool", graph.KindInteger: "Int", graph.KindLong: "Int", graph.KindDouble: "Float",
		graph.KindString: "String", graph.KindList: "Seq", graph.KindSet: "Set", graph.KindMap: "Set", graph.KindRecord: "Tup",
	}[d.Kind]
}

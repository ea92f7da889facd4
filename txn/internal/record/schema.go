package record

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/storage/run"
)

// EncodeSchema returns a schema's record. Each structure is an array of its fields.
func EncodeSchema(s *graph.Schema) []byte {
	def := s.Definition()
	return run.Encode(func(e *run.Encoder) {
		e.Array(5)
		e.String(def.Name)
		writeClass(e, def.GraphClass)
		run.WriteList(e, def.Classes, writeClass)
		run.WriteList(e, def.Domains, writeDomain)
		run.WriteList(e, def.Packages, writePackage)
	})
}

// DecodeSchema reads what EncodeSchema wrote.
func DecodeSchema(record []byte) (schema *graph.Schema, err error) {
	err = run.Decode(record, func(d *run.Decoder) {
		d.Fields(5)
		resolved, fault := graph.NewSchema(graph.Definition{
			Name: d.String(), GraphClass: readClass(d), Classes: run.ReadList(d, readClass),
			Domains: run.ReadList(d, readDomain), Packages: run.ReadList(d, readPackage),
		})
		if schema = resolved; fault != nil {
			run.Damaged("the schema is invalid: %v", fault)
		}
	})
	return schema, err
}

func writeStrings(e *run.Encoder, list []string) { run.WriteList(e, list, (*run.Encoder).String) }

func readStrings(d *run.Decoder) []string { return run.ReadList(d, (*run.Decoder).String) }

func writeClass(e *run.Encoder, c graph.ClassDef) {
	e.Array(10)
	e.String(c.Name)
	e.Int(int64(c.Kind))
	e.Bool(c.Abstract)
	writeStrings(e, c.Supers)
	run.WriteList(e, c.Attributes, writeAttribute)
	writeEnd(e, c.From)
	writeEnd(e, c.To)
	run.WriteList(e, c.Constraints, writeConstraint)
	writeStrings(e, c.Comments)
	writeStrings(e, c.Columns)
}

func readClass(d *run.Decoder) graph.ClassDef {
	d.Fields(10)
	return graph.ClassDef{
		Name: d.String(), Kind: graph.ElementKind(d.Int()), Abstract: d.Bool(), Supers: readStrings(d),
		Attributes: run.ReadList(d, readAttribute), From: readEnd(d), To: readEnd(d),
		Constraints: run.ReadList(d, readConstraint), Comments: readStrings(d), Columns: readStrings(d),
	}
}

func writeAttribute(e *run.Encoder, a graph.AttributeDef) {
	e.Array(4)
	e.String(a.Name)
	writeDomainRef(e, a.Domain)
	writeValue(e, a.Default)
	e.Bool(a.Nullable)
}

func readAttribute(d *run.Decoder) graph.AttributeDef {
	d.Fields(4)
	return graph.AttributeDef{Name: d.String(), Domain: readDomainRef(d, 0), Default: readValue(d), Nullable: d.Bool()}
}

func writeEnd(e *run.Encoder, end graph.EndDef) {
	e.Array(6)
	e.String(end.Class)
	e.Int(int64(end.Min))
	e.Int(int64(end.Max))
	e.String(end.Role)
	writeStrings(e, end.Redefines)
	e.Int(int64(end.Aggregation))
}

func readEnd(d *run.Decoder) graph.EndDef {
	d.Fields(6)
	return graph.EndDef{
		Class: d.String(), Min: int(d.Int()), Max: int(d.Int()), Role: d.String(),
		Redefines: readStrings(d), Aggregation: graph.Aggregation(d.Int()),
	}
}

func writeConstraint(e *run.Encoder, c graph.Constraint) {
	writeStrings(e, []string{c.Message, c.Predicate, c.Offenders})
}

func readConstraint(d *run.Decoder) graph.Constraint {
	d.Fields(3)
	return graph.Constraint{Message: d.String(), Predicate: d.String(), Offenders: d.String()}
}

func writeDomainRef(e *run.Encoder, ref graph.DomainRef) {
	e.Array(2)
	e.String(ref.Name)
	run.WriteList(e, ref.Of, writeDomainRef)
}

func readDomainRef(d *run.Decoder, depth int) graph.DomainRef {
	if depth > maxDepth {
		run.Damaged("a domain nests too deep")
	}
	d.Fields(2)
	return graph.DomainRef{
		Name: d.String(),
		Of:   run.ReadList(d, func(d *run.Decoder) graph.DomainRef { return readDomainRef(d, depth+1) }),
	}
}

func writeDomain(e *run.Encoder, domain graph.DomainDef) {
	e.Array(4)
	e.String(domain.Name)
	writeStrings(e, domain.Constants)
	run.WriteList(e, domain.Components, writeComponent)
	writeStrings(e, domain.Comments)
}

func readDomain(d *run.Decoder) graph.DomainDef {
	d.Fields(4)
	return graph.DomainDef{
		Name: d.String(), Constants: readStrings(d), Components: run.ReadList(d, readComponent), Comments: readStrings(d),
	}
}

func writeComponent(e *run.Encoder, c graph.ComponentDef) {
	e.Array(2)
	e.String(c.Name)
	writeDomainRef(e, c.Domain)
}

func readComponent(d *run.Decoder) graph.ComponentDef {
	d.Fields(2)
	return graph.ComponentDef{Name: d.String(), Domain: readDomainRef(d, 0)}
}

func writePackage(e *run.Encoder, p graph.PackageDef) {
	e.Array(2)
	e.String(p.Name)
	writeStrings(e, p.Comments)
}

func readPackage(d *run.Decoder) graph.PackageDef {
	d.Fields(2)
	return graph.PackageDef{Name: d.String(), Comments: readStrings(d)}
}

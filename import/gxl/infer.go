package gxl

import (
	"cmp"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/internal/load"
)

// infer makes a schema for files that have none: a class for each type that is
// named, with the attributes that its elements have.
func infer(job *load.Job) (*graph.Schema, error) {
	definition := graph.Definition{Name: "gxl.Schema", GraphClass: graph.ClassDef{Name: "Graph"}}
	indexes := map[string]int{}
	classOf := func(e *element) *graph.ClassDef {
		if e.kind == graph.GraphElement {
			return &definition.GraphClass
		}
		name := writtenClass(e)
		if _, known := indexes[name]; !known {
			indexes[name] = len(definition.Classes)
			anyVertex := graph.EndDef{Max: graph.Unbounded}
			definition.Classes = append(definition.Classes, graph.ClassDef{Name: name, Kind: e.kind, From: anyVertex, To: anyVertex})
		}
		return &definition.Classes[indexes[name]]
	}
	for _, file := range job.Inputs {
		err := walk(file, func(e *element) error {
			if !e.inSchema {
				noteAttributes(classOf(e), e.attrs)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	for _, class := range append([]graph.ClassDef{definition.GraphClass}, definition.Classes...) {
		for i := range class.Attributes {
			settle(&class.Attributes[i].Domain)
		}
	}
	schema, err := graph.NewSchema(definition)
	if err != nil {
		return nil, job.Inputs[0].Errorf(-1, "no schema can be inferred: %w", err)
	}
	return schema, job.Warn(job.Inputs[0], -1,
		"there is no schema graph, so %d classes and their attributes were inferred, without inheritance; --schema gives the real one",
		len(definition.Classes))
}

func noteAttributes(class *graph.ClassDef, attrs []attr) {
	for _, a := range attrs {
		i := slices.IndexFunc(class.Attributes, func(known graph.AttributeDef) bool { return known.Name == a.name })
		if i < 0 {
			i = len(class.Attributes)
			class.Attributes = append(class.Attributes, graph.AttributeDef{Name: a.name, Nullable: true})
		}
		widen(&class.Attributes[i].Domain, a.value)
	}
}

// widen makes a domain hold a value too, if one can. If not, reading the value reports it.
func widen(d *graph.DomainRef, v graph.Value) {
	switch name := v.Kind().String(); {
	case !v.IsDefined():
	case v.IsCollection():
		if d.Name == "" {
			*d = graph.DomainRef{Name: "List", Of: make([]graph.DomainRef, 1)}
		}
		for _, item := range v.Items() {
			if d.Name == "List" {
				widen(&d.Of[0], item)
			}
		}
	case d.Name == "", v.IsNumber() && d.Name == "Integer", name == "Double" && d.Name == "Long":
		d.Name = name
	}
}

// settle makes a String of each domain for which no value was seen.
func settle(d *graph.DomainRef) {
	for len(d.Of) > 0 {
		d = &d.Of[0]
	}
	d.Name = cmp.Or(d.Name, "String")
}

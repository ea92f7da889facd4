package gretl

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

// The names of a new graph's schema and graph class, unless the options give others.
const (
	defaultSchema     = "target.TargetSchema"
	defaultGraphClass = "TargetGraph"
)

// A declarer is an operation that has a part in the first pass.
type declarer interface{ declare(*draft) error }

// A container is an operation that holds others.
type container interface{ inner() []*statement }

// prepareTarget is the first pass. It checks that each operation suits the run, and gives the target
// all that the scripts declare, so that even inheritance declared last holds from the start.
func (x *Execution) prepareTarget(scripts []*Script) error {
	d, err := x.newDraft()
	if err != nil {
		return err
	}
	for _, script := range scripts {
		if err := d.read(script.statements); err != nil {
			return err
		}
	}
	if x.options.Into == "" && !d.started {
		return nil
	}
	schema, err := d.schema()
	if err != nil {
		return err
	}
	if x.options.Into == "" {
		if err := schema.Extends(x.source.Schema()); err != nil {
			return d.placed(err)
		}
		return x.source.SetSchema(schema)
	}
	target, err := x.tx.Create(x.options.Into, schema)
	if err == nil {
		x.target = target
	}
	return err
}

func (x *Execution) newDraft() (*draft, error) {
	o := x.options
	d := &draft{x: x, base: x.source.Schema(), origins: map[string]place{}, checked: map[*statement]bool{}}
	if o.Into == "" {
		return d, nil
	}
	for _, name := range x.tx.Graphs() {
		g, err := x.tx.Graph(name)
		switch {
		case err != nil:
			return nil, err
		case name == o.Into:
			return nil, fmt.Errorf("%w: %q; drop it or choose another name", txn.ErrGraphExists, name)
		case g.Schema().Name() == o.TargetSchema && o.TargetSchema != "" && !d.frozen:
			d.base, d.frozen = g.Schema(), true
			x.schemaHint = fmt.Sprintf("graph %q has a schema %s already, and that one is used as it is", name, o.TargetSchema)
		}
	}
	if d.frozen {
		return d, nil
	}
	empty := graph.Definition{
		Name:       cmp.Or(o.TargetSchema, defaultSchema),
		GraphClass: graph.ClassDef{Name: cmp.Or(o.TargetGraphClass, defaultGraphClass)},
	}
	for _, name := range append(strings.Split(empty.Name, "."), empty.GraphClass.Name) {
		if t := scan(name, 0); t.kind != wordToken || t.content() != name {
			return nil, fmt.Errorf("cannot call a schema %q and its graph class %q: write them like pkg.Name and Name",
				empty.Name, empty.GraphClass.Name)
		}
	}
	var err error
	d.base, err = graph.NewSchema(empty)
	return d, err
}

// read makes the first pass over statements.
func (d *draft) read(statements []*statement) error {
	for _, s := range statements {
		if op, ok := s.Operation.(execute); ok && d.checked[s] && !op.script.declares {
			continue // scripts that execute one another twice would make this pass exponential
		}
		d.checked[s] = true
		if err := d.readOne(s); err != nil {
			return d.x.placed(s, err)
		}
	}
	return nil
}

func (d *draft) readOne(s *statement) error {
	switch {
	case d.x.ctx.Err() != nil:
		return d.x.ctx.Err()
	case s.traits&writes != 0 && d.x.verifying:
		return s.errorf("a verifier may not change the graph, as %s does", s.name)
	case s.traits&inPlace != 0 && d.x.options.Into != "":
		return s.errorf("%s works in place only, and this run builds a new graph", s.name)
	case s.traits&declares != 0 && d.frozen:
		return nil
	case s.traits&declares != 0:
		d.start()
	}
	switch op := s.Operation.(type) {
	case declarer:
		return op.declare(d)
	case container:
		return d.read(op.inner())
	default:
		return nil
	}
}

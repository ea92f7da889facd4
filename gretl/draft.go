package gretl

import (
	"errors"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/graph"
)

// A draft is the target's schema during the first pass.
type draft struct {
	graph.Definition // filled when started
	x                *Execution
	base             *graph.Schema    // what the declarations add to
	started          bool             // something was declared
	frozen           bool             // declarations are skipped
	origins          map[string]place // where each class and domain was last changed
	checked          map[*statement]bool
}

func (d *draft) start() {
	if !d.started {
		d.Definition, d.started = d.base.Definition(), true
	}
}

func (d *draft) schema() (*graph.Schema, error) {
	if !d.started {
		return d.base, nil
	}
	schema, err := graph.NewSchema(d.Definition)
	return schema, d.placed(err)
}

// placed points a fault in the definition at the statement that last changed the class concerned.
func (d *draft) placed(err error) error {
	if fault, ok := errors.AsType[*graph.DefinitionError](err); ok {
		if at, known := d.origins[fault.Name]; known {
			return at.placed(err)
		}
		return d.origins[""].placed(err)
	}
	return err
}

// touch notes that the statement at a place changes a class or a domain. The empty name stands for
// the last change of all.
func (d *draft) touch(name string, at place) { d.origins[name], d.origins[""] = at, at }

// claim checks that a name is free for a new class or domain.
func (d *draft) claim(name Name) error {
	switch {
	case slices.Contains(d.classNames(), name.Text), slices.Contains(d.domainNames(), name.Text):
		return name.at.errorf("the schema has a class or domain %s already", name.Text)
	case strings.Trim(name.Text, ".") == "":
		return name.at.errorf("a class or domain needs a name")
	}
	d.touch(name.Text, name.at)
	return nil
}

func (d *draft) addClass(name Name, class graph.ClassDef) error {
	if err := d.claim(name); err != nil {
		return err
	}
	class.Name = name.Text
	d.Classes = append(d.Classes, class)
	return nil
}

// class returns a class that has been declared. The pointer is good until the next addClass.
func (d *draft) class(name Name) (*graph.ClassDef, error) {
	names := d.classNames()
	fitting := fittingNames(name.Text, names)
	if len(fitting) != 1 {
		return nil, noSuchClass(name, fitting, names)
	}
	if i := slices.Index(names, fitting[0]); i < len(d.Classes) {
		return &d.Classes[i], nil
	}
	return &d.GraphClass, nil
}

func (d *draft) classOfKind(name Name, kind graph.ElementKind) (*graph.ClassDef, error) {
	class, err := d.class(name)
	if err == nil && class.Kind != kind {
		err = name.at.errorf("%s is no %s class", class.Name, kind)
	}
	return class, err
}

// classNames lists Classes, and then the graph class.
func (d *draft) classNames() []string {
	names := make([]string, 0, len(d.Classes)+1)
	for i := range d.Classes {
		names = append(names, d.Classes[i].Name)
	}
	return append(names, d.GraphClass.Name)
}

// fittingNames returns the name if it is among the qualified ones, or else those that end in it.
func fittingNames(name string, qualified []string) []string {
	if slices.Contains(qualified, name) {
		return []string{name}
	}
	var fitting []string
	for _, q := range qualified {
		if q[strings.LastIndexByte(q, '.')+1:] == name {
			fitting = append(fitting, q)
		}
	}
	return fitting
}

// declaration is embedded by the operations that have nothing to do in the second pass.
type declaration struct{}

func (declaration) Apply(*Execution) (int, error) { return 0, nil }

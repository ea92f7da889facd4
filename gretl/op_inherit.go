package gretl

import (
	"slices"

	"github.com/tgdb/tgdb/graph"
)

// inherit is AddSubClass, AddSuperClass and their plurals: each of subs inherits from each of supers.
type inherit struct {
	declaration
	subs, supers []Name
}

func parseAddSubClass(p *Parser) Operation {
	return inherit{supers: []Name{p.Name("the superclass")}, subs: []Name{p.Name("the subclass")}}
}

func parseAddSubClasses(p *Parser) Operation {
	return inherit{supers: []Name{p.Name("the superclass")}, subs: p.names("a subclass")}
}

func parseAddSuperClass(p *Parser) Operation {
	return inherit{subs: []Name{p.Name("the subclass")}, supers: []Name{p.Name("the superclass")}}
}

func parseAddSuperClasses(p *Parser) Operation {
	return inherit{subs: []Name{p.Name("the subclass")}, supers: p.names("a superclass")}
}

func (op inherit) declare(d *draft) error {
	for _, subName := range op.subs {
		sub, err := d.class(subName)
		if err != nil {
			return err
		}
		if sub.Kind == graph.GraphElement {
			return subName.at.errorf("the graph class takes no part in inheritance")
		}
		for _, superName := range op.supers {
			super, err := d.classOfKind(superName, sub.Kind)
			if err != nil {
				return err
			}
			if !slices.Contains(sub.Supers, super.Name) {
				sub.Supers = append(sub.Supers, super.Name)
			}
		}
		d.touch(sub.Name, subName.at)
	}
	return nil
}

package gretl

import (
	"slices"

	"github.com/tgdb/tgdb/graph"
)

// redefineRoles makes inherited role names no longer match one end of an edge class.
type redefineRoles struct {
	class Name
	roles []Name
	atTo  bool
}

func parseRedefineFromRoles(p *Parser) Operation {
	return redefineRoles{p.Name("an edge class"), p.names("a role"), false}
}

func parseRedefineToRoles(p *Parser) Operation {
	return redefineRoles{p.Name("an edge class"), p.names("a role"), true}
}

func (op redefineRoles) declare(d *draft) error {
	class, err := d.classOfKind(op.class, graph.EdgeElement)
	if err != nil {
		return err
	}
	end := &class.From
	if op.atTo {
		end = &class.To
	}
	for _, role := range op.roles {
		if !slices.Contains(end.Redefines, role.Text) {
			end.Redefines = append(end.Redefines, role.Text)
		}
	}
	return nil
}

// Apply checks the roles, now that all inheritance is known.
func (op redefineRoles) Apply(x *Execution) (int, error) {
	class, err := x.Class(op.class)
	if err != nil {
		return 0, err
	}
	var inherited []string
	for _, super := range class.Supers {
		if op.atTo {
			inherited = append(inherited, super.To.Roles...)
		} else {
			inherited = append(inherited, super.From.Roles...)
		}
	}
	for _, role := range op.roles {
		if !slices.Contains(inherited, role.Text) {
			return 0, role.at.errorf("%s inherits no role %s at that end", class.Name, role.Text).Suggest(role.Text, inherited)
		}
	}
	return 0, nil
}

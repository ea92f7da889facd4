package resolve

import (
	"fmt"
	"unicode"
	"unicode/utf8"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/builtin"
	"github.com/tgdb/tgdb/greql/internal/paths"
	"github.com/tgdb/tgdb/greql/internal/syntax"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

func (r *resolver) pathExpr(e *syntax.PathExpr) *tree.Node {
	if call := r.asCall(e); call != nil {
		return r.call(call)
	}
	n := tree.Node{Op: tree.OpPath, Path: &tree.Path{}}
	if e.From != nil {
		n.Op, n.Args = tree.OpForward, r.exprs(e.From)
	}
	automaton, err := paths.Compile(r.program.Schema, r.path(e.Path, n.Path))
	if err != nil {
		refusal := r.errorf(e, "%v", err)
		refusal.Err = syntax.ErrLimit
		panic(refusal)
	}
	n.Path.Automaton, n.Path.Step = automaton, automaton.Single()
	if e.To != nil {
		n.Op, n.Args = tree.OpBackward, append(n.Args, r.expr(e.To))
		if e.From != nil {
			n.Op = tree.OpReaches
		}
	}
	return r.node(e, n)
}

// asCall returns the call that f(-->) is if f is no variable: the parser cannot tell it from v (-->).
func (r *resolver) asCall(e *syntax.PathExpr) *syntax.Call {
	name, ok := e.From.(*syntax.Ident)
	if !ok || e.To != nil || e.Path.Op != syntax.Sequence || len(e.Path.Parts) != 1 || r.lookup(name) != nil {
		return nil
	}
	if r.env.Helpers[name.Name] == nil && builtin.Lookup(name.Name) == nil {
		return nil
	}
	argument := &syntax.PathExpr{Span: e.Path.Span, Path: e.Path}
	return &syntax.Call{Span: syntax.Span{Start: e.Start, At: e.Start, End: e.End}, Name: name.Name, Args: []syntax.Expr{argument}}
}

// path translates a description, and adds the expressions inside it to the hooks of into.
func (r *resolver) path(p *syntax.Path, into *tree.Path) *paths.Expr {
	if r.depth++; r.depth > syntax.MaxDepth {
		panic(syntax.TooDeep(r.text, p.At))
	}
	defer func() { r.depth-- }()
	parts := make([]*paths.Expr, len(p.Parts))
	for i, part := range p.Parts {
		parts[i] = r.path(part, into)
	}
	switch p.Op {
	case syntax.Forward, syntax.Backward, syntax.Either, syntax.ToPart, syntax.ToWhole:
		return r.step(p, into)
	case syntax.Test:
		return paths.Test(r.optionalClasses(p.Types), r.predicate(p.Predicate, "thisVertex", into))
	case syntax.Through:
		return paths.Via(addHook(into, nil, r.expr(p.Element)))
	case syntax.Sequence:
		return paths.Seq(parts...)
	case syntax.Alternative:
		return paths.Alt(parts...)
	case syntax.Optional:
		return paths.Optional(parts[0])
	case syntax.Star:
		return paths.Star(parts[0])
	case syntax.Plus:
		return paths.Plus(parts[0])
	case syntax.Power:
		if p.Count < 0 {
			return paths.Power(paths.Reverse(parts[0]), -p.Count)
		}
		return paths.Power(parts[0], p.Count)
	}
	panic(fmt.Sprintf("resolve: unexpected path operation %d", p.Op))
}

func (r *resolver) step(p *syntax.Path, into *tree.Path) *paths.Expr {
	arrow := [...]paths.Arrow{
		syntax.Forward: paths.Out, syntax.Backward: paths.In, syntax.Either: paths.Any,
		syntax.ToPart: paths.ToPart, syntax.ToWhole: paths.ToWhole,
	}[p.Op]
	if p.Element != nil {
		return paths.Along(arrow, addHook(into, nil, r.expr(p.Element)))
	}
	var types []syntax.Type
	var roles []string
	for _, t := range p.Types {
		if r.isRole(t) {
			roles = append(roles, t.Name)
		} else {
			types = append(types, t)
		}
	}
	return paths.Step(arrow, r.optionalClasses(types), roles, r.predicate(p.Predicate, "thisEdge", into))
}

// isRole goes by the schema first, since Ecore does not fix the case of names, and then by the case.
func (r *resolver) isRole(t syntax.Type) bool {
	if t.Excluded || t.Exact {
		return false
	}
	schema := r.program.Schema
	atFrom, atTo := schema.Role(t.Name)
	role, class := !atFrom.IsEmpty() || !atTo.IsEmpty(), schema.ClassesNamed(t.Name) != nil
	if role != class {
		return role
	}
	first, _ := utf8.DecodeRuneInString(t.Name)
	return !unicode.IsUpper(first) && !t.Qualified
}

func (r *resolver) optionalClasses(types []syntax.Type) *graph.ClassSet {
	if len(types) == 0 {
		return nil
	}
	return r.classSet(types)
}

func (r *resolver) predicate(e syntax.Expr, this string, into *tree.Path) paths.Hook {
	if e == nil {
		return paths.NoHook
	}
	defer r.leave(r.push(&scope{hidable: true}))
	v := r.program.NewVar(this)
	r.scope.define(this, &symbol{variable: v})
	return addHook(into, v, r.expr(e))
}

func addHook(into *tree.Path, this *tree.Var, body *tree.Node) paths.Hook {
	into.Hooks = append(into.Hooks, tree.Hook{This: this, Body: body})
	return paths.Hook(len(into.Hooks))
}

package resolve

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/builtin"
	"github.com/tgdb/tgdb/greql/internal/syntax"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

func (r *resolver) call(e *syntax.Call) *tree.Node {
	if q := r.env.Helpers[e.Name]; q != nil && !e.Operator {
		return r.invoke(e, q)
	}
	f := builtin.Lookup(e.Name)
	if f == nil {
		known := slices.Concat(slices.Sorted(maps.Keys(r.env.Helpers)), builtin.Names(), syntax.Keywords())
		panic(r.errorf(e, "unknown function %s", e.Name).Suggest(e.Name, known))
	}
	r.checkArity(e, f.MinArgs, f.MaxArgs, strings.Join(f.Signatures, " or "))
	n := tree.Node{Op: tree.OpCall, Func: f}
	if e.Types != nil {
		if f.Types == builtin.NoTypes {
			panic(r.errorf(e, "%s takes no classes in braces", e.Name))
		}
		n.Classes = r.classSet(e.Types)
	}
	n.Args = r.exprs(e.Args...)
	switch f.Name {
	case "and":
		n.Op = tree.OpAnd
	case "or":
		n.Op = tree.OpOr
	case "hasType":
		r.checkTypeName(n.Args)
	case "hasAttribute", "hasComponent":
		r.members.guarded = append(r.members.guarded, n.Args[1].Value.Text())
	}
	r.program.Effects = r.program.Effects || tree.HasEffects(f)
	return r.node(e, n)
}

func (r *resolver) checkArity(e *syntax.Call, least, most int, usage string) {
	if n := len(e.Args); n >= least && (n <= most || most < 0) {
		return
	}
	wanted := fmt.Sprintf("%d to %d arguments", least, most)
	switch {
	case most < 0:
		wanted = "at least " + arguments(least)
	case least == most:
		wanted = arguments(least)
	case least+1 == most:
		wanted = fmt.Sprintf("%d or %d arguments", least, most)
	}
	err := r.errorf(e, "%s takes %s, not %d", e.Name, wanted, len(e.Args))
	if usage != "" {
		err.Hint = "write " + usage
	}
	panic(err)
}

func arguments(n int) string {
	if n == 1 {
		return "1 argument"
	}
	return fmt.Sprintf("%d arguments", n)
}

// checkTypeName refuses hasType(x, "Name") if there is no such class.
func (r *resolver) checkTypeName(args []*tree.Node) {
	name, schema := args[len(args)-1], r.program.Schema
	if len(args) == 2 && name.Value.Kind() == graph.KindString && schema.ClassesNamed(name.Value.Text()) == nil {
		panic(r.unknownClass(name.Place, name.Value.Text()))
	}
}

func (r *resolver) invoke(e *syntax.Call, q *syntax.Query) *tree.Node {
	params := make([]string, len(q.Using))
	for i, name := range q.Using {
		params[i] = name.Name
	}
	r.checkArity(e, len(params), len(params), e.Name+"("+strings.Join(params, ", ")+")")
	if e.Types != nil {
		panic(r.errorf(e, "%s takes no classes in braces", e.Name))
	}
	return r.node(e, tree.Node{Op: tree.OpInvoke, Args: r.exprs(e.Args...), Helper: r.helper(e.Name, q)})
}

func (r *resolver) helper(name string, q *syntax.Query) *tree.Helper {
	if h := r.helpers[name]; h != nil {
		h.Recursive = h.Recursive || h.Body == nil
		return h
	}
	h := &tree.Helper{Name: name}
	r.helpers[name] = h
	text, imports, outer := r.text, r.imports, r.scope
	r.enter(q)
	for _, param := range q.Using {
		h.Params = append(h.Params, r.variable(param))
	}
	h.Body = r.expr(q.Body)
	r.text, r.imports, r.scope = text, imports, outer
	return h
}

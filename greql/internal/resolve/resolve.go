// Package resolve turns a syntax tree into a resolved one: variables, definitions, classes,
// functions and helpers are looked up once, and path descriptions become automata. It reports every
// mistake that the schema reveals, without reading any data.
package resolve

import (
	"fmt"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/builtin"
	"github.com/tgdb/tgdb/greql/internal/syntax"
	"github.com/tgdb/tgdb/greql/internal/tree"
	"github.com/tgdb/tgdb/source"
)

// An Environment is what a query can see besides the schema.
type Environment struct {
	Locals  []string // variables that each evaluation supplies
	Imports []string
	Params  map[string]*tree.Global
	Globals map[string]*tree.Global
	Helpers map[string]*syntax.Query
	Supply  func(name string) func() graph.Value // may be nil
}

// The resolver reports a mistake by a panic that Resolve recovers.
type resolver struct {
	env      *Environment
	program  *tree.Program
	helpers  map[string]*tree.Helper
	supplied map[string]*tree.Def
	members  memberCheck
	depth    int

	// These belong to the query or helper being resolved.
	text    *source.Text
	imports []string
	scope   *scope
}

// Resolve resolves a query against a schema. A mistake is reported as a *source.Error.
func Resolve(q *syntax.Query, dialect builtin.Dialect, schema *graph.Schema, env *Environment) (p *tree.Program, err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *source.Error:
			p, err = nil, r
		default:
			panic(r)
		}
	}()
	p = &tree.Program{Schema: schema, Dialect: dialect}
	r := &resolver{env: env, program: p, helpers: map[string]*tree.Helper{}, supplied: map[string]*tree.Def{}}
	r.enter(q)
	r.scope.hidable = true
	for _, name := range env.Locals {
		p.Locals = append(p.Locals, p.NewVar(name))
		r.scope.define(name, &symbol{variable: p.Locals[len(p.Locals)-1]})
	}
	r.push(&scope{})
	for _, name := range q.Using {
		if !slices.Contains(env.Locals, name.Name) {
			r.declare(name, &symbol{global: r.parameter(name)})
		}
	}
	p.Body = r.expr(q.Body)
	r.checkMembers()
	p.Analyze()
	return p, nil
}

// enter starts on a query or a helper, which sees no variables of its caller.
func (r *resolver) enter(q *syntax.Query) {
	r.text, r.scope, r.imports = q.Text, &scope{}, nil
	for _, name := range q.Imports {
		r.checkImport(name)
		r.imports = append(r.imports, name.Name)
	}
	r.imports = append(r.imports, r.env.Imports...)
}

func (r *resolver) errorf(at syntax.Expr, format string, args ...any) *source.Error {
	return r.text.Errorf(at.Place().At, format, args...)
}

// node completes n as the meaning of e.
func (r *resolver) node(e syntax.Expr, n tree.Node) *tree.Node {
	n.Place = tree.Place{Text: r.text, Span: e.Place()}
	if r.program.Derive(&n).Height > syntax.MaxDepth {
		panic(syntax.TooDeep(r.text, e.Place().At))
	}
	return &n
}

func (r *resolver) exprs(es ...syntax.Expr) []*tree.Node {
	nodes := make([]*tree.Node, len(es))
	for i, e := range es {
		nodes[i] = r.expr(e)
	}
	return nodes
}

func (r *resolver) expr(e syntax.Expr) *tree.Node {
	if r.depth++; r.depth > syntax.MaxDepth {
		panic(syntax.TooDeep(r.text, e.Place().At))
	}
	defer func() { r.depth-- }()
	switch e := e.(type) {
	case *syntax.Literal:
		return r.constant(e, literalValue(e.Value))
	case *syntax.Ident:
		return r.name(e)
	case *syntax.Extent:
		return r.extent(e)
	case *syntax.Call:
		return r.call(e)
	case *syntax.Member:
		return r.member(e)
	case *syntax.Conditional:
		return r.node(e, tree.Node{Op: tree.OpIf, Args: r.exprs(e.If, e.Then, e.Else)})
	case *syntax.Construct:
		return r.construct(e)
	case *syntax.Let:
		return r.let(e)
	case *syntax.On:
		r.program.Views = true
		return r.node(e, tree.Node{Op: tree.OpOn, Args: r.exprs(e.Subgraph, e.Body)})
	case *syntax.Loop:
		return r.loop(e, &scope{})
	case *syntax.PathExpr:
		return r.pathExpr(e)
	}
	panic(fmt.Sprintf("resolve: unexpected %T", e))
}

func (r *resolver) constant(e syntax.Expr, v graph.Value) *tree.Node {
	return r.node(e, tree.Node{Op: tree.OpConst, Value: v})
}

func literalValue(literal any) graph.Value {
	switch v := literal.(type) {
	case bool:
		return graph.Boolean(v)
	case int64:
		return graph.Int(v)
	case float64:
		return graph.Double(v)
	case string:
		return graph.String(v)
	}
	return graph.Value{}
}

func (r *resolver) construct(e *syntax.Construct) *tree.Node {
	ops := [...]tree.Op{
		syntax.List: tree.OpList, syntax.Set: tree.OpSet, syntax.Tuple: tree.OpTuple,
		syntax.Map: tree.OpMap, syntax.Record: tree.OpRecord, syntax.Range: tree.OpRange,
	}
	var names []string
	for _, name := range e.Names {
		if slices.Contains(names, name.Name) {
			panic(r.errorf(name, "the record already has a component %s", name.Name))
		}
		names = append(names, name.Name)
	}
	r.members.components = append(r.members.components, names...)
	return r.node(e, tree.Node{Op: ops[e.Shape], Args: r.exprs(e.Args...), Names: graph.NewNames(names...)})
}

// loop resolves a from expression or a quantifier, and declares its variables in the empty scope vars.
func (r *resolver) loop(e *syntax.Loop, vars *scope) *tree.Node {
	yields := [...]tree.Yield{
		syntax.List: tree.YieldList, syntax.Set: tree.YieldSet, syntax.Table: tree.YieldTable, syntax.Map: tree.YieldMap,
		syntax.ForAll: tree.ForAll, syntax.Exists: tree.Exists, syntax.ExistsOne: tree.ExistsOne,
	}
	l := &tree.Loop{Yield: yields[e.Shape]}
	if e.Limit != nil {
		l.Limit = r.expr(e.Limit)
	}
	for i, title := range e.Titles {
		if title == nil {
			title = &syntax.Literal{Span: e.Results[i].Place(), Value: ""}
		}
		l.Titles = append(l.Titles, r.expr(title))
	}
	defer r.leave(r.push(vars))
	for _, d := range e.Decls {
		l.Levels = append(l.Levels, r.levels(d)...)
	}
	for _, test := range r.exprs(e.Conditions...) {
		l.Conditions = append(l.Conditions, &tree.Condition{Test: test, Level: l.Last()})
	}
	switch results := r.exprs(e.Results...); {
	case l.Yield == tree.YieldMap:
		l.Key, l.Result = results[0], results[1]
	case len(results) == 1:
		l.Result = results[0]
	default:
		span := results[0].Place.Span
		span.End = results[len(results)-1].Place.End
		l.Result = r.node(span, tree.Node{Op: tree.OpTuple, Args: results})
	}
	return r.node(e, tree.Node{Op: tree.OpLoop, Loop: l})
}

func (r *resolver) levels(d syntax.Declaration) []*tree.Level {
	values := r.expr(d.Range)
	shared := &tree.Def{Body: values}
	var levels []*tree.Level
	for _, name := range d.Names {
		if len(d.Names) > 1 {
			values = r.node(d.Range, tree.Node{Op: tree.OpDef, Def: shared})
		}
		v := r.variable(name)
		v.Range = values
		levels = append(levels, &tree.Level{Var: v, Range: values})
	}
	return levels
}

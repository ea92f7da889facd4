package resolve

import (
	"maps"
	"math"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/syntax"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// A scope holds the names that one construct declares.
type scope struct {
	parent  *scope
	symbols map[string]*symbol
	hidable bool // an inner scope may declare its names again
}

// A symbol is one of a variable, a caller's parameter and a definition.
type symbol struct {
	variable   *tree.Var
	global     *tree.Global
	definition *definition
}

// A definition is resolved when it is first used, since definitions may use each other in any order.
type definition struct {
	syntax.Definition
	scope   *scope
	def     *tree.Def
	started bool
}

// push makes s the innermost scope, and returns the one to go back to.
func (r *resolver) push(s *scope) *scope {
	s.parent, r.scope = r.scope, s
	return s.parent
}

func (r *resolver) leave(outer *scope) { r.scope = outer }

func (s *scope) define(name string, sym *symbol) {
	if s.symbols == nil {
		s.symbols = map[string]*symbol{}
	}
	s.symbols[name] = sym
}

func (s *scope) find(name string) (*symbol, *scope) {
	for ; s != nil; s = s.parent {
		if sym := s.symbols[name]; sym != nil {
			return sym, s
		}
	}
	return nil, nil
}

// alias returns a scope inside parent that shows the names of s, also those declared later.
func (s *scope) alias(parent *scope) *scope {
	if s.symbols == nil {
		s.symbols = map[string]*symbol{}
	}
	return &scope{parent: parent, symbols: s.symbols, hidable: true}
}

func (r *resolver) declare(name *syntax.Ident, sym *symbol) {
	if _, owner := r.scope.find(name.Name); owner != nil && !owner.hidable {
		panic(r.errorf(name, "%s is already declared", name.Name))
	}
	r.scope.define(name.Name, sym)
}

func (r *resolver) variable(name *syntax.Ident) *tree.Var {
	v := r.program.NewVar(name.Name)
	r.declare(name, &symbol{variable: v})
	return v
}

// let resolves a let or where expression. The definitions after a from expression also see those of
// its variables that are declared where they are first used.
func (r *resolver) let(e *syntax.Let) *tree.Node {
	names, vars := &scope{}, &scope{}
	defer r.leave(r.push(names))
	seen := vars.alias(names.alias(names.parent))
	defs := make([]*definition, len(e.Defs))
	for i, d := range e.Defs {
		defs[i] = &definition{Definition: d, scope: seen}
		r.declare(d.Name, &symbol{definition: defs[i]})
	}
	var body *tree.Node
	if loop, ok := e.Body.(*syntax.Loop); ok && e.Where {
		body = r.loop(loop, vars)
	} else {
		body = r.expr(e.Body)
	}
	for _, d := range defs {
		r.definition(d, d.Name) // an unused one is never evaluated, but may hold a mistake
	}
	return body
}

func (r *resolver) definition(d *definition, use *syntax.Ident) *tree.Def {
	if d.def != nil {
		return d.def
	}
	if d.started {
		panic(r.errorf(use, "%s is defined in terms of itself", use.Name))
	}
	defer r.leave(r.scope)
	d.started, r.scope = true, d.scope
	d.def = &tree.Def{Name: d.Name.Name, Body: r.expr(d.Value)}
	return d.def
}

func (r *resolver) name(e *syntax.Ident) *tree.Node {
	if n := r.lookup(e); n != nil {
		return n
	}
	switch e.Name {
	case "thisVertex":
		panic(r.errorf(e, "thisVertex is known only in the restriction of a vertex, as in --> & {@ thisVertex.name = 'x'}"))
	case "thisEdge":
		panic(r.errorf(e, "thisEdge is known only in the restriction of an edge, as in -->{@ thisEdge.name = 'x'}"))
	}
	err := r.errorf(e, "unknown variable %s", e.Name).Suggest(e.Name, r.visibleNames())
	if classes := r.program.Schema.ClassesNamed(e.Name); len(classes) == 1 && classes[0].Kind != graph.GraphElement {
		err.Hint = "the elements of that class are " + extentName(classes[0].Kind) + "{" + e.Name + "}"
	}
	panic(err)
}

// lookup returns what a name means, or nil.
func (r *resolver) lookup(e *syntax.Ident) *tree.Node {
	switch sym, _ := r.scope.find(e.Name); {
	case sym == nil:
		return r.outerName(e)
	case sym.variable != nil:
		return r.node(e, tree.Node{Op: tree.OpVar, Var: sym.variable})
	case sym.global != nil:
		return r.global(e, sym.global)
	default:
		return r.node(e, tree.Node{Op: tree.OpDef, Def: r.definition(sym.definition, e)})
	}
}

// outerName looks for a name that the query does not declare.
func (r *resolver) outerName(e *syntax.Ident) *tree.Node {
	if g := r.env.Globals[e.Name]; g != nil {
		return r.global(e, g)
	}
	if r.supplied[e.Name] == nil && r.env.Supply != nil {
		if supply := r.env.Supply(e.Name); supply != nil {
			r.supplied[e.Name] = &tree.Def{Name: e.Name, Body: r.global(e, &tree.Global{Supply: supply})}
		}
	}
	if def := r.supplied[e.Name]; def != nil {
		return r.node(e, tree.Node{Op: tree.OpDef, Def: def})
	}
	switch e.Name {
	case "null":
		return r.constant(e, graph.Value{})
	case "POSITIVE_INFINITY":
		return r.constant(e, graph.Double(math.Inf(1)))
	case "NEGATIVE_INFINITY":
		return r.constant(e, graph.Double(math.Inf(-1)))
	}
	return nil
}

func (r *resolver) global(e *syntax.Ident, g *tree.Global) *tree.Node {
	if !slices.Contains(r.program.Globals, g) {
		r.program.Globals = append(r.program.Globals, g)
	}
	return r.node(e, tree.Node{Op: tree.OpGlobal, Global: g})
}

func (r *resolver) parameter(name *syntax.Ident) *tree.Global {
	if g := r.env.Params[name.Name]; g != nil {
		return g
	}
	if g := r.env.Globals[name.Name]; g != nil {
		return g
	}
	if r.env.Supply != nil {
		if supply := r.env.Supply(name.Name); supply != nil {
			return &tree.Global{Supply: supply}
		}
	}
	given := slices.Sorted(maps.Keys(r.env.Params))
	panic(r.errorf(name, "no value was given for the parameter %s", name.Name).Suggest(name.Name, given))
}

func (r *resolver) visibleNames() []string {
	var names []string
	for s := r.scope; s != nil; s = s.parent {
		names = append(names, slices.Sorted(maps.Keys(s.symbols))...)
	}
	names = append(names, slices.Sorted(maps.Keys(r.env.Globals))...)
	return append(names, "true", "false", "undefined")
}

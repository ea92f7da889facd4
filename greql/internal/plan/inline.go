package plan

import (
	"slices"

	"github.com/tgdb/tgdb/greql/internal/syntax"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// inlineBudget bounds the nodes that inlining adds to a program.
const inlineBudget = 10_000

// inlineHelpers replaces the call of a helper by a copy of its body, so that later rewrites see through
// it. An argument becomes a definition, and so is computed at most once.
func inlineHelpers(p *tree.Program) {
	budget := inlineBudget
	p.Walk(func(n *tree.Node) {
		p.Derive(n)
		if n.Op != tree.OpInvoke || n.Helper.Recursive || budget <= 0 || n.Height+n.Helper.Body.Height > syntax.MaxDepth {
			return
		}
		c := copier{program: p, arguments: map[*tree.Var]*tree.Node{}, vars: map[*tree.Var]*tree.Var{}, defs: map[*tree.Def]*tree.Def{}}
		for i, param := range n.Helper.Params {
			c.arguments[param] = shareable(param.Name, n.Args[i])
		}
		body := c.node(n.Helper.Body)
		if budget -= c.size; !c.defers {
			*n = *body
		}
	})
}

// shareable returns a node for an argument that can be copied to each use.
func shareable(name string, argument *tree.Node) *tree.Node {
	if isLeaf(argument) {
		return argument
	}
	return &tree.Node{Op: tree.OpDef, Def: &tree.Def{Name: name, Body: argument}}
}

// isLeaf reports whether n costs no more than looking up a definition.
func isLeaf(n *tree.Node) bool {
	return n.Op == tree.OpConst || n.Op == tree.OpVar || n.Op == tree.OpDef || n.Op == tree.OpGlobal
}

// A copier copies a helper's body, with new variables and definitions.
type copier struct {
	program   *tree.Program
	arguments map[*tree.Var]*tree.Node
	vars      map[*tree.Var]*tree.Var
	defs      map[*tree.Def]*tree.Def
	size      int
	defers    bool // the body could evaluate an argument under another `on`, or after the query has ended
}

func (c *copier) nodes(nodes []*tree.Node) []*tree.Node {
	copies := slices.Clone(nodes)
	for i, n := range nodes {
		copies[i] = c.node(n)
	}
	return copies
}

func (c *copier) node(original *tree.Node) *tree.Node {
	if original == nil {
		return nil
	}
	c.size++
	n := *original
	n.Args = c.nodes(n.Args)
	switch {
	case n.Op == tree.OpVar && c.arguments[n.Var] != nil:
		n = *c.arguments[n.Var]
		n.Place = original.Place
	case n.Op == tree.OpVar:
		n.Var = c.vars[n.Var]
	case n.Op == tree.OpDef:
		if c.defs[n.Def] == nil {
			c.defs[n.Def] = &tree.Def{Name: n.Def.Name, Body: c.node(n.Def.Body)}
		}
		n.Def = c.defs[n.Def]
	case n.Loop != nil:
		n.Loop = c.loop(*n.Loop)
	case n.Path != nil:
		n.Path = c.path(*n.Path)
	}
	c.defers = c.defers || n.Op == tree.OpOn || n.Op == tree.OpPath && len(n.Path.Hooks) > 0
	return c.program.Derive(&n)
}

func (c *copier) declare(v *tree.Var) *tree.Var {
	if v != nil {
		c.vars[v] = c.program.NewVar(v.Name)
	}
	return c.vars[v]
}

func (c *copier) loop(l tree.Loop) *tree.Loop {
	l.Limit, l.Titles = c.node(l.Limit), c.nodes(l.Titles)
	l.Levels, l.Conditions = slices.Clone(l.Levels), slices.Clone(l.Conditions)
	for i, level := range l.Levels {
		values, v := c.node(level.Range), c.declare(level.Var)
		v.Range, l.Levels[i] = values, &tree.Level{Var: v, Range: values}
	}
	for i, condition := range l.Conditions {
		l.Conditions[i] = &tree.Condition{Test: c.node(condition.Test), Level: condition.Level}
	}
	l.Key, l.Result = c.node(l.Key), c.node(l.Result)
	return &l
}

func (c *copier) path(p tree.Path) *tree.Path {
	p.Hooks = slices.Clone(p.Hooks)
	for i, hook := range p.Hooks {
		this := c.declare(hook.This)
		p.Hooks[i] = tree.Hook{This: this, Body: c.node(hook.Body)}
	}
	return &p
}

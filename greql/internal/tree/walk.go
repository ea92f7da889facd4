package tree

import (
	"slices"

	"github.com/tgdb/tgdb/greql/internal/builtin"
)

// Children visits the operands of n, not the bodies of definitions or helpers. With each comes the
// variable that n has bound last when it evaluates that operand, or nil.
func (n *Node) Children(visit func(child *Node, inner *Var)) {
	for _, arg := range n.Args {
		visit(arg, nil)
	}
	if n.Path != nil {
		for _, hook := range n.Path.Hooks {
			visit(hook.Body, hook.This)
		}
	}
	if n.Loop != nil {
		n.Loop.children(visit)
	}
}

func (l *Loop) children(visit func(*Node, *Var)) {
	each := func(level int, nodes ...*Node) {
		var inner *Var
		if level >= 0 {
			inner = l.Levels[level].Var
		}
		for _, n := range nodes {
			if n != nil {
				visit(n, inner)
			}
		}
	}
	each(-1, l.Limit)
	each(-1, l.Titles...)
	for i, level := range l.Levels {
		each(i-1, level.Range)
	}
	each(l.Last(), l.Key, l.Result)
	for _, c := range l.Conditions {
		each(c.Level, c.Test)
	}
	for i, level := range l.Levels { // accesses share their nodes with conditions, and hints with the result
		for _, a := range level.Accesses {
			each(i-1, a.Probes...)
			each(i, a.Keys...)
		}
	}
}

// Walk visits each node of the program once, after its operands and after the definition or helper
// that it uses. The visitor may change the node in place.
func (p *Program) Walk(visit func(*Node)) {
	p.walks++
	var walk func(*Node, *Var)
	walk = func(n *Node, _ *Var) {
		if n.walk == p.walks {
			return
		}
		n.walk = p.walks
		switch n.Op {
		case OpDef:
			walk(n.Def.Body, nil)
		case OpInvoke:
			walk(n.Helper.Body, nil)
		default:
		}
		n.Children(walk)
		visit(n)
		n.walk = p.walks
	}
	walk(p.Body, nil)
}

// Facts sum up a node and all below it. Derive computes them.
type Facts struct {
	Free    []*Var // the variables that its value depends on, outermost first
	Height  int    // roughly, how many calls deep its evaluation goes, without helpers
	Effects bool   // evaluating it more or less often could be noticed
	Invokes bool   // it calls a helper
	Viewed  bool   // its value may depend on an enclosing `on`
}

// Innermost returns the free variable that is bound last, or nil.
func (f *Facts) Innermost() *Var {
	if len(f.Free) == 0 {
		return nil
	}
	return f.Free[len(f.Free)-1]
}

// Uses reports whether v is free.
func (f *Facts) Uses(v *Var) bool { return slices.Contains(f.Free, v) }

// Add merges the facts of an operand into f.
func (f *Facts) Add(operand *Facts) {
	f.Free = mergeVars(f.Free, operand.Free)
	f.Height = max(f.Height, operand.Height+1)
	f.Effects = f.Effects || operand.Effects
	f.Invokes = f.Invokes || operand.Invokes
	f.Viewed = f.Viewed || operand.Viewed
}

func mergeVars(a, b []*Var) []*Var {
	switch {
	case len(a) == 0:
		return b
	case len(b) == 0:
		return a
	}
	merged := slices.Concat(a, b)
	slices.SortFunc(merged, func(v, w *Var) int { return v.Order - w.Order })
	return slices.Compact(merged)
}

// Derive sets the facts of n from those of its operands, and returns n.
func (p *Program) Derive(n *Node) *Node {
	f := Facts{}
	n.Children(func(child *Node, _ *Var) { f.Add(&child.Facts) })
	switch n.Op {
	case OpVar:
		f.Free = []*Var{n.Var}
	case OpDef:
		f.Add(&n.Def.Body.Facts)
	case OpCall:
		f.Effects = f.Effects || HasEffects(n.Func)
		f.Viewed = f.Viewed || n.Func.Purity != builtin.Pure
	case OpInvoke:
		f.Effects, f.Invokes, f.Viewed = f.Effects || p.Effects, true, true
	case OpLoop:
		f.Height += len(n.Loop.Levels)
	case OpExtent, OpMember, OpPath, OpForward, OpBackward, OpReaches:
		f.Viewed = true
	default:
	}
	if n.Loop != nil || n.Path != nil {
		f.Free = slices.DeleteFunc(slices.Clone(f.Free), n.binds)
	}
	n.Facts = f
	return n
}

// HasEffects reports whether each call of f matters. Failing, as error() does, is no effect.
func HasEffects(f *builtin.Func) bool { return f.Purity == builtin.Impure && f.Name != "error" }

func (n *Node) binds(v *Var) bool {
	if n.Loop != nil {
		return slices.ContainsFunc(n.Loop.Levels, func(l *Level) bool { return l.Var == v })
	}
	return slices.ContainsFunc(n.Path.Hooks, func(h Hook) bool { return h.This == v })
}

// Analyze brings the facts of all nodes up to date.
func (p *Program) Analyze() { p.Walk(func(n *Node) { p.Derive(n) }) }

package plan

import "github.com/tgdb/tgdb/greql/internal/tree"

// hoistInvariants turns each largest expression that does not use the innermost variable around it into
// a definition. That is computed on first use, so nothing is computed that the query would not reach.
func hoistInvariants(p *tree.Program) {
	h := hoister{program: p, seen: map[*tree.Node]bool{}}
	h.visit(p.Body, nil)
}

type hoister struct {
	program *tree.Program
	seen    map[*tree.Node]bool
}

// visit handles a node that is evaluated for each binding of inner, or once if that is nil.
func (h hoister) visit(n *tree.Node, inner *tree.Var) {
	if h.seen[n] {
		return
	}
	h.seen[n] = true
	if inner != nil && !n.Uses(inner) && !isLeaf(n) {
		*n = tree.Node{Op: tree.OpDef, Place: n.Place, Def: &tree.Def{Body: new(*n)}, Facts: n.Facts}
	}
	switch n.Op {
	case tree.OpDef:
		h.visit(n.Def.Body, n.Def.Body.Innermost())
	case tree.OpInvoke:
		var last *tree.Var
		for _, param := range n.Helper.Params {
			last = param
		}
		h.visit(n.Helper.Body, last)
	case tree.OpLoop:
		for _, level := range n.Loop.Levels {
			h.seen[level.Range] = h.seen[level.Range] || level.Range.Op == tree.OpExtent // it is walked in place
		}
	default:
	}
	n.Children(func(child *tree.Node, bound *tree.Var) {
		if bound == nil {
			bound = inner
		}
		h.visit(child, bound)
	})
}

package plan

import (
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// hintFromQuantifiers lets a quantifier's body prune bindings as a condition does. The body stays as it
// is, since one that is undefined counts as true.
func hintFromQuantifiers(p *tree.Program) {
	eachLoop(func(n *tree.Node) {
		l := n.Loop
		hint := func(c tree.Condition) {
			if len(c.Test.Free) > 0 { // a constant one would do little but hide mistakes in the ranges
				c.Level, c.Hint = l.Last(), true
				l.Conditions = append(l.Conditions, &c)
			}
		}
		switch {
		case l.Yield == tree.ForAll: // only a binding for which every alternative is false counts
			for _, alternative := range operands(nil, l.Result, tree.OpOr) {
				for _, test := range operands(nil, negation(p, alternative), tree.OpAnd) {
					hint(tree.Condition{Test: test, Against: alternative})
				}
			}
		case l.Yield > tree.ForAll && l.Result != nil:
			for _, test := range operands(nil, l.Result, tree.OpAnd) {
				defined := isDefined(p.Schema, test, maxInference)
				if hint(tree.Condition{Test: test, Undefined: !defined}); !defined {
					break // undefined and false is undefined
				}
			}
		}
	})(p)
}

// negation returns a node that is true where n is false, and false where n is true.
func negation(p *tree.Program, n *tree.Node) *tree.Node {
	switch {
	case n.Calls("not"):
		return n.Args[0]
	case n.Calls("nequals"):
		return call(p, n, "equals", n.Args...)
	}
	return call(p, n, "not", n)
}

// maxInference bounds how deep isDefined looks, since definitions can share their parts.
const maxInference = 8

// isDefined reports whether n is sure to be defined unless it fails.
func isDefined(schema *graph.Schema, n *tree.Node, depth int) bool {
	all := func(nodes ...*tree.Node) bool {
		return depth > 0 && !slices.ContainsFunc(nodes, func(n *tree.Node) bool { return !isDefined(schema, n, depth-1) })
	}
	switch n = n.Plain(); n.Op {
	case tree.OpConst:
		return n.Value.IsDefined()
	case tree.OpVar:
		return n.Var.Range != nil && (isStreamed(n.Var.Range.Plain()) || n.Var.Range.Plain().Op == tree.OpRange)
	case tree.OpMember:
		return isMandatory(schema, n.Args[0].Plain(), n.Name)
	case tree.OpAnd, tree.OpOr:
		return all(n.Args...)
	case tree.OpCall:
		return n.Calls("isDefined", "isUndefined") || all(n.Args...) && n.Calls(
			"equals", "nequals", "leThan", "leEqual", "grThan", "grEqual", "not", "add", "sub", "mul", "mod",
			"hasType", "id", "degree", "inDegree", "outDegree", "count", "isEmpty", "contains")
	case tree.OpExtent, tree.OpLoop, tree.OpForward, tree.OpBackward, tree.OpReaches, tree.OpCount, tree.OpIsEmpty:
		return true
	default:
		return false
	}
}

// isMandatory reports whether owner ranges over classes that all have an attribute that cannot be undefined.
func isMandatory(schema *graph.Schema, owner *tree.Node, attribute string) bool {
	if owner.Op != tree.OpVar || owner.Var.Range == nil || owner.Var.Range.Plain().Op != tree.OpExtent {
		return false
	}
	for id := range owner.Var.Range.Plain().Classes.All() {
		if a := schema.ClassByID(id).Attribute(attribute); a == nil || a.Nullable {
			return false
		}
	}
	return true
}

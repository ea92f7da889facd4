package plan

import "github.com/tgdb/tgdb/greql/internal/tree"

// testEarly moves each condition to the first level at which its variables are bound. One that calls a
// helper stays, since the conditions before it may be what ends a recursion.
func testEarly(n *tree.Node) {
	for _, c := range n.Loop.Conditions {
		for !c.Test.Invokes && c.Level >= 0 && !c.Test.Uses(n.Loop.Levels[c.Level].Var) {
			c.Level--
		}
	}
}

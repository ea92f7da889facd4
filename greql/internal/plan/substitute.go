package plan

import "github.com/tgdb/tgdb/greql/internal/tree"

// substituteDefinitions writes a definition out where it is used once, and an extent wherever it is
// the range of a variable. What that moves into a loop, hoistInvariants takes out again.
func substituteDefinitions(p *tree.Program) {
	uses := map[*tree.Def]int{}
	p.Walk(func(n *tree.Node) {
		if n.Op == tree.OpDef {
			uses[n.Def]++
		}
	})
	p.Walk(func(n *tree.Node) {
		switch {
		case n.Op == tree.OpDef && uses[n.Def] == 1:
			*n = *n.Def.Body
		case n.Op == tree.OpLoop:
			for _, level := range n.Loop.Levels {
				if values := level.Range.Plain(); values.Op == tree.OpExtent {
					*level.Range = *values
				}
			}
		}
	})
}

package plan

import "github.com/tgdb/tgdb/greql/internal/tree"

// splitConjunctions makes each operand of `and` a condition of its own. An operand that is no Boolean
// fails the loop in either form.
func splitConjunctions(n *tree.Node) {
	var split []*tree.Condition
	for _, c := range n.Loop.Conditions {
		for _, test := range operands(nil, c.Test, tree.OpAnd) {
			split = append(split, &tree.Condition{Test: test, Level: c.Level})
		}
	}
	n.Loop.Conditions = split
}

package plan

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/builtin"
	"github.com/tgdb/tgdb/greql/internal/tree"
)

// foldConstants computes arithmetic on literal numbers, such as the sign of -1. What fails is left
// to fail when it is reached.
func foldConstants(p *tree.Program) {
	p.Walk(func(n *tree.Node) {
		if !n.Calls("neg", "add", "sub", "mul", "div", "mod") {
			return
		}
		var args []graph.Value
		for _, arg := range n.Args {
			if arg = arg.Plain(); arg.Op != tree.OpConst || !arg.Value.IsNumber() {
				return
			}
			args = append(args, arg.Value)
		}
		if v, err := n.Func.Call(&builtin.Context{Dialect: p.Dialect}, nil, args); err == nil {
			*n = *constant(n, v)
		}
	})
}

package plan

import "github.com/tgdb/tgdb/greql/internal/tree"

// shareAmongCores marks the loops that run once in an evaluation.
func shareAmongCores(n *tree.Node) { n.Loop.Parallel = len(n.Free) == 0 && n.Loop.IsDivisible() }

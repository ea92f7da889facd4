package emit

import (
	"strconv"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

// Name returns what queries print for an element, such as v12 or e3.
func Name(g *txn.Graph, el graph.Element) string {
	name := append(make([]byte, 0, 24), "ve"[el.Kind()])
	return string(strconv.AppendInt(name, g.ID(el), 10))
}

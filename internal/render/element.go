package render

import (
	"strconv"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

// appendElement writes `v7: Const {value: 3}` or `+e4: Dataflow v7 -> v1`.
func appendElement(text []byte, v graph.Value) []byte {
	text = v.AppendString(text, maxCell)
	g, el := txn.Of(v), v.Element()
	class := g.Class(el)
	if class == nil {
		return text
	}
	if v.Kind() == graph.KindEdge {
		alpha, omega := g.Ends(el.Edge())
		text = strconv.AppendInt(append(text, " v"...), g.ID(alpha.Element()), 10)
		text = strconv.AppendInt(append(text, " -> v"...), g.ID(omega.Element()), 10)
	}
	separator := " {"
	for _, a := range class.Attributes {
		text = append(append(append(text, separator...), a.Name...), ": "...)
		if value := g.Get(el, a); value.Kind() == graph.KindString && !a.Domain.IsEnum() {
			text = appendJSONString(text, value.Text())
		} else {
			text = value.AppendString(text, len(text)+maxCell)
		}
		separator = ", "
	}
	if len(class.Attributes) > 0 {
		text = append(text, '}')
	}
	return text
}

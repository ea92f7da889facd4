package gretl

import (
	"fmt"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/txn"
)

// A Binding is the value of one variable for which an assertion does not hold.
type Binding struct {
	Name     string    `json:"name"`
	Text     string    `json:"text"`     // such as `v7: Const {value: 3}`
	Elements []Culprit `json:"elements"` // the first few vertices and edges in the value
}

// A Culprit is a vertex or an edge as it was when an assertion failed.
type Culprit struct {
	Kind       string            `json:"kind"` // "vertex" or "edge"
	ID         int64             `json:"id"`
	Class      string            `json:"class"`
	From       int64             `json:"from,omitempty"` // the ids of an edge's ends
	To         int64             `json:"to,omitempty"`
	Attributes map[string]string `json:"attributes"` // short text forms, with strings in quotes
}

const culpritsPerBinding, leavesPerBinding = 20, 100_000

func describeBindings(bindings []greql.Binding) []Binding {
	described := make([]Binding, len(bindings))
	for i, b := range bindings {
		described[i] = Binding{Name: b.Name, Text: b.Value.Brief(), Elements: []Culprit{}}
		searched := 0
		eachLeaf(b.Value, func(v graph.Value) bool {
			if g := txn.Of(v); isVertexOrEdge(v) && g.Exists(v.Element()) {
				culprit, text := describeElement(g, v.Element())
				described[i].Elements = append(described[i].Elements, culprit)
				if b.Value.IsElement() {
					described[i].Text = text
				}
			}
			searched++
			return len(described[i].Elements) < culpritsPerBinding && searched < leavesPerBinding
		})
	}
	return described
}

func describeElement(g *txn.Graph, el graph.Element) (Culprit, string) {
	class := g.Class(el)
	c := Culprit{Kind: el.Kind().String(), ID: g.ID(el), Class: class.Name, Attributes: map[string]string{}}
	text := fmt.Sprintf("v%d: %s", c.ID, c.Class)
	if el.Kind() == graph.EdgeElement {
		alpha, omega := g.Ends(el.Edge())
		c.From, c.To = g.ID(alpha.Element()), g.ID(omega.Element())
		text = fmt.Sprintf("e%d: %s v%d -> v%d", c.ID, c.Class, c.From, c.To)
	}
	var fields []string
	for _, a := range class.Attributes {
		c.Attributes[a.Name] = g.Get(el, a).Brief()
		fields = append(fields, a.Name+": "+c.Attributes[a.Name])
	}
	if fields != nil {
		text += " {" + strings.Join(fields, ", ") + "}"
	}
	return c, text
}

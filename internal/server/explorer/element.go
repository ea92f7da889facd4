package explorer

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

// maxText is how many bytes of a value's text the page gets.
const maxText = 2000

// A Picture is a part of a graph. It has both ends of each of its edges.
type Picture struct {
	Vertices []Vertex `json:"vertices"`
	Edges    []Edge   `json:"edges"`
	Cut      bool     `json:"cut"` // elements were left out
}

// An Element is what vertices and edges have in common.
type Element struct {
	ID         int64       `json:"id"`
	Type       string      `json:"type"`
	Attributes []Attribute `json:"attributes"`
	Change     string      `json:"change,omitempty"`
	Culprit    bool        `json:"culprit,omitempty"`
}

// A Vertex comes with its degrees, so that the page knows what expanding it means.
type Vertex struct {
	Element
	Caption string `json:"caption,omitempty"`
	Out     int    `json:"out"`
	In      int    `json:"in"`
}

// An Edge names its ends by id.
type Edge struct {
	Element
	From int64 `json:"from"`
	To   int64 `json:"to"`

	// The ends before a transformation moved them.
	FromBefore int64 `json:"from_before,omitempty"`
	ToBefore   int64 `json:"to_before,omitempty"`
}

// An Attribute holds text forms, with strings in quotes.
type Attribute struct {
	Name   string `json:"name"`
	Text   string `json:"text"`
	Before string `json:"before,omitempty"` // if a transformation changed it
}

// The values of Element.Change.
const (
	created = "created"
	changed = "changed"
	deleted = "deleted"
)

// states are a graph and, for a preview, the same graph before the changes.
type states struct{ now, before *txn.Graph }

// holder returns the latest state in which an element exists.
func (s states) holder(el graph.Element) *txn.Graph {
	if s.before != nil && !s.now.Exists(el) {
		return s.before
	}
	return s.now
}

// change returns what became of an element, or "" if nothing did.
func (s states) change(el graph.Element) string {
	switch {
	case s.before == nil:
		return ""
	case !s.now.Exists(el):
		return deleted
	case !s.before.Exists(el):
		return created
	case el.Kind() == graph.EdgeElement && endIDs(s.before, el.Edge()) != endIDs(s.now, el.Edge()):
		return changed
	case slices.ContainsFunc(s.now.Class(el).Attributes, func(a *graph.Attribute) bool { return !s.previous(el, a).Equal(s.now.Get(el, a)) }):
		return changed
	}
	return ""
}

// previous returns an attribute's value before the changes, which may have added the attribute.
func (s states) previous(el graph.Element, a *graph.Attribute) graph.Value {
	if old := s.before.Class(el).Attribute(a.Name); old != nil {
		return s.before.Get(el, old)
	}
	return a.Default
}

func (s states) element(el graph.Element) Element {
	g := s.holder(el)
	class := g.Class(el)
	shown := Element{ID: g.ID(el), Type: class.Name, Attributes: []Attribute{}, Change: s.change(el)}
	for _, a := range class.Attributes {
		value := g.Get(el, a)
		attribute := Attribute{Name: a.Name, Text: attributeText(a, value)}
		if shown.Change == changed {
			if old := s.previous(el, a); !old.Equal(value) {
				attribute.Before = attributeText(a, old)
			}
		}
		shown.Attributes = append(shown.Attributes, attribute)
	}
	return shown
}

func (s states) vertex(v graph.Vertex) Vertex {
	g := s.holder(v.Element())
	return Vertex{s.element(v.Element()), caption(g, v.Element()), g.Degree(v, graph.Out), g.Degree(v, graph.In)}
}

func (s states) edge(e graph.Edge) Edge {
	ends := endIDs(s.holder(e.Element()), e)
	shown := Edge{Element: s.element(e.Element()), From: ends[0], To: ends[1]}
	if shown.Change == changed {
		if old := endIDs(s.before, e); old != ends {
			shown.FromBefore, shown.ToBefore = old[0], old[1]
		}
	}
	return shown
}

func endIDs(g *txn.Graph, e graph.Edge) [2]int64 {
	alpha, omega := g.Ends(e)
	return [2]int64{g.ID(alpha.Element()), g.ID(omega.Element())}
}

// caption returns the value that best tells a vertex from others of its class.
func caption(g *txn.Graph, el graph.Element) string {
	var best graph.Value
	bestRank := 0
	for _, a := range g.Class(el).Attributes {
		value, rank := g.Get(el, a), 0
		switch {
		case !value.IsNumber() && (value.Kind() != graph.KindString || value.Text() == ""):
		case slices.Contains([]string{"name", "title", "label"}, strings.ToLower(a.Name)):
			rank = 3
		case value.Kind() == graph.KindString:
			rank = 2
		default:
			rank = 1
		}
		if rank > bestRank {
			best, bestRank = value, rank
		}
	}
	if bestRank == 0 {
		return ""
	}
	const maxCaption = 100
	return text(best, maxCaption)
}

func attributeText(a *graph.Attribute, v graph.Value) string {
	if v.Kind() == graph.KindString && !a.Domain.IsEnum() {
		return strconv.Quote(text(v, maxText))
	}
	return text(v, maxText)
}

func text(v graph.Value, limit int) string {
	if v.Kind() == graph.KindString {
		return clip(v.Text(), limit)
	}
	return clip(string(v.AppendString(nil, limit)), limit)
}

func clip(s string, limit int) string {
	if len(s) <= limit {
		return s
	}
	return strings.ToValidUTF8(s[:limit], "") + "…"
}

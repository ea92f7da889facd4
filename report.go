package tgdb

import (
	"context"
	"strconv"
	"time"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/txn"
)

// A Report says what a transformation did. Its counts are net: an element
// that was created and deleted again is in none of them.
type Report struct {
	Committed bool `json:"committed"`
	DryRun    bool `json:"dry_run"`
	Count     int  `json:"count"` // the sum of the top-level operations' own counts

	Created Counts `json:"created"`
	Changed Counts `json:"changed"`
	Deleted Counts `json:"deleted"`

	Classes []ClassChanges  `json:"classes"`
	Diff    []ElementChange `json:"diff,omitempty"`
	Steps   []gretl.Step    `json:"steps,omitempty"`
	Elapsed time.Duration   `json:"elapsed_ns"`
}

// Counts are numbers of vertices and edges.
type Counts struct {
	Vertices int `json:"vertices"`
	Edges    int `json:"edges"`
}

func (c *Counts) add(kind graph.ElementKind, n int) {
	switch kind {
	case graph.VertexElement:
		c.Vertices += n
	case graph.EdgeElement:
		c.Edges += n
	}
}

// ClassChanges counts the changes to the direct instances of one class.
type ClassChanges struct {
	Graph   string `json:"graph"`
	Class   string `json:"class"`
	Kind    string `json:"kind"` // "vertex", "edge" or "graph"
	Created int    `json:"created"`
	Changed int    `json:"changed"`
	Deleted int    `json:"deleted"`
}

// An ElementChange says what became of one element.
type ElementChange struct {
	Change string `json:"change"` // "created", "changed" or "deleted"
	Graph  string `json:"graph"`
	Kind   string `json:"kind"` // "vertex", "edge" or "graph"
	ID     int64  `json:"id"`
	Class  string `json:"class"`

	// Fields are an edge's ends, as "from" and "to", and the attributes; of a
	// changed element, only those that differ.
	Fields []FieldChange `json:"fields"`
}

// A FieldChange holds the text forms of a value before and after, with strings
// in quotes. Before is empty for a created element, After for a deleted one.
type FieldChange struct {
	Name   string `json:"name"`
	Before string `json:"before,omitempty"`
	After  string `json:"after,omitempty"`
}

func (r *Report) addChanges(ctx context.Context, graphs []*txn.Graph, diff bool) error {
	r.Classes = []ClassChanges{}
	if diff {
		r.Diff = []ElementChange{}
	}
	for _, g := range graphs {
		for _, c := range g.Changes() {
			kind := c.Class.Kind
			r.Created.add(kind, c.Created)
			r.Changed.add(kind, c.Changed)
			r.Deleted.add(kind, c.Deleted)
			r.Classes = append(r.Classes, ClassChanges{g.Name(), c.Class.Name, kind.String(), c.Created, c.Changed, c.Deleted})
		}
		if !diff {
			continue
		}
		for change := range g.Diff() {
			if err := ctx.Err(); err != nil {
				return err
			}
			r.Diff = append(r.Diff, describeChange(g, change))
		}
	}
	return nil
}

func describeChange(g *txn.Graph, change txn.Change) ElementChange {
	el := change.Element
	d := ElementChange{Graph: g.Name(), Kind: el.Kind().String(), Fields: []FieldChange{}}
	holder := g
	switch change.Kind {
	case txn.Created:
		d.Change = "created"
		for _, f := range fieldsOf(g, el) {
			d.Fields = append(d.Fields, FieldChange{Name: f.name, After: f.text})
		}
	case txn.Deleted:
		d.Change, holder = "deleted", g.Before()
		for _, f := range fieldsOf(holder, el) {
			d.Fields = append(d.Fields, FieldChange{Name: f.name, Before: f.text})
		}
	default:
		d.Change = "changed"
		d.Fields = append(d.Fields, differences(fieldsOf(g.Before(), el), fieldsOf(g, el))...)
	}
	d.ID, d.Class = holder.ID(el), holder.Class(el).Name
	return d
}

type field struct {
	name, text string
	isEnd      bool
}

func fieldsOf(g *txn.Graph, el graph.Element) []field {
	var fields []field
	if el.Kind() == graph.EdgeElement {
		alpha, omega := g.Ends(el.Edge())
		fields = append(fields,
			field{"from", "v" + strconv.FormatInt(g.ID(alpha.Element()), 10), true},
			field{"to", "v" + strconv.FormatInt(g.ID(omega.Element()), 10), true})
	}
	for _, a := range g.Class(el).Attributes {
		v := g.Get(el, a)
		text := v.String()
		if v.Kind() == graph.KindString {
			text = strconv.Quote(text)
		}
		fields = append(fields, field{name: a.Name, text: text})
	}
	return fields
}

// differences compares by name, because a script may have added attributes.
func differences(before, after []field) []FieldChange {
	var changes []FieldChange
	for _, now := range after {
		change := FieldChange{Name: now.name, After: now.text}
		for _, then := range before {
			if then.name == now.name && then.isEnd == now.isEnd {
				change.Before = then.text
			}
		}
		if change.Before != change.After {
			changes = append(changes, change)
		}
	}
	return changes
}

package server

import (
	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/export/tg"
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/internal/server/wire"
)

// A schemaAnswer is a schema with the number of elements in each class.
type schemaAnswer struct {
	Name          string         `json:"name"`
	Vertices      int            `json:"vertices"`
	Edges         int            `json:"edges"`
	VertexClasses []classAnswer  `json:"vertex_classes"`
	EdgeClasses   []classAnswer  `json:"edge_classes"`
	Domains       []domainAnswer `json:"domains"`
}

type classAnswer struct {
	Name         string        `json:"name"`
	Abstract     bool          `json:"abstract,omitempty"`
	Superclasses []string      `json:"superclasses"`
	Attributes   []fieldAnswer `json:"attributes"`
	Count        int           `json:"count"` // with the classes below it
	From         *endAnswer    `json:"from,omitempty"`
	To           *endAnswer    `json:"to,omitempty"`
}

type fieldAnswer struct {
	Name   string `json:"name"`
	Domain string `json:"domain"`
}

type endAnswer struct {
	Class       string `json:"class"`
	Role        string `json:"role,omitempty"`
	Min         int    `json:"min"`
	Max         int    `json:"max"`
	Aggregation string `json:"aggregation"`
}

type domainAnswer struct {
	Name       string        `json:"name"`
	Constants  []string      `json:"constants,omitempty"`
	Components []fieldAnswer `json:"components,omitempty"`
}

func (c *call) schema() (any, error) {
	name := c.params.Get("graph")
	switch format := c.params.Get("format"); {
	case format == "tg":
		schema, err := c.graphs().Schema(c.ctx, name)
		if err == nil {
			_, err = c.reply.output("text/plain; charset=utf-8").Write(tg.Schema(schema))
		}
		return nil, err
	case format != "" && format != "json":
		return nil, refuse(wire.BadRequest, "a schema's format is json or tg")
	case c.session != nil:
		return nil, refuse(wire.BadRequest, "in a session, a schema's format is tg")
	}
	var answer *schemaAnswer
	err := c.db.View(c.ctx, func(tx *tgdb.Tx) error {
		g, err := tx.Graph(name)
		if err == nil {
			answer = describeSchema(g.Schema(), g.Count)
		}
		return err
	})
	return answer, err
}

func describeSchema(schema *graph.Schema, count func(graph.ClassSet) int) *schemaAnswer {
	answer := &schemaAnswer{
		Name:          schema.Name(),
		Vertices:      count(schema.Root(graph.VertexElement).Family()),
		Edges:         count(schema.Root(graph.EdgeElement).Family()),
		VertexClasses: []classAnswer{}, EdgeClasses: []classAnswer{}, Domains: []domainAnswer{},
	}
	for _, class := range schema.Classes() {
		described := classAnswer{Name: class.Name, Abstract: class.Abstract, Superclasses: []string{}, Attributes: []fieldAnswer{}, Count: count(class.Family())}
		for _, super := range class.Supers {
			described.Superclasses = append(described.Superclasses, super.Name)
		}
		for _, a := range class.Attributes {
			described.Attributes = append(described.Attributes, fieldAnswer{a.Name, a.Domain.String()})
		}
		if class.Kind == graph.VertexElement {
			answer.VertexClasses = append(answer.VertexClasses, described)
		} else {
			described.From, described.To = describeEnd(class.From), describeEnd(class.To)
			answer.EdgeClasses = append(answer.EdgeClasses, described)
		}
	}
	for _, domain := range schema.Domains() {
		described := domainAnswer{Name: domain.Name, Constants: domain.Constants}
		for _, component := range domain.Components {
			described.Components = append(described.Components, fieldAnswer{component.Name, component.Domain.String()})
		}
		answer.Domains = append(answer.Domains, described)
	}
	return answer
}

func describeEnd(end graph.End) *endAnswer {
	return &endAnswer{end.Class.Name, end.Role, end.Min, end.Max, end.Aggregation.String()}
}

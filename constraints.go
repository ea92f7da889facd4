package tgdb

import (
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
)

// A Violation is a multiplicity or a constraint of the schema that a graph
// does not meet.
type Violation struct {
	Graph   string `json:"graph"`
	Class   string `json:"class"` // that declares the rule
	Message string `json:"message"`

	// Count is the number of offenders, or 0 if the constraint has no query
	// for them. Offenders holds the text forms of the first few.
	Count     int      `json:"count"`
	Offenders []string `json:"offenders"`
}

const shownOffenders = 10

func (v *Violation) add(offender func() string) {
	if v.Count++; v.Count <= shownOffenders {
		v.Offenders = append(v.Offenders, offender())
	}
}

// CheckConstraints tests a graph against the multiplicities and constraints
// of its schema, which writes do not enforce. The options name the graph, and
// say how to run the constraints' queries.
func (tx *Tx) CheckConstraints(ctx context.Context, opts *QueryOptions) ([]Violation, error) {
	return try(tx, func() ([]Violation, error) {
		g, err := tx.graph(orZero(opts).Graph)
		if err != nil {
			return nil, err
		}
		c := constraintChecker{ctx: ctx, tx: tx, graph: g, options: orZero(opts)}
		for _, class := range append([]*graph.Class{g.Schema().Root(graph.GraphElement)}, g.Schema().Classes()...) {
			if err := c.checkClass(class); err != nil {
				return nil, err
			}
		}
		return c.violations, nil
	})
}

type constraintChecker struct {
	ctx        context.Context
	tx         *Tx
	graph      *txn.Graph
	options    QueryOptions
	violations []Violation
}

func (c *constraintChecker) checkClass(class *graph.Class) error {
	if class.Kind == graph.EdgeElement {
		if err := c.checkMultiplicity(class, class.From, class.To, graph.Out); err != nil {
			return err
		}
		if err := c.checkMultiplicity(class, class.To, class.From, graph.In); err != nil {
			return err
		}
	}
	for _, constraint := range class.Constraints {
		if err := c.checkConstraint(class, constraint); err != nil {
			return err
		}
	}
	return nil
}

// checkMultiplicity tests that each vertex which can stand at the near end has
// as many edges as the far end allows.
func (c *constraintChecker) checkMultiplicity(class *graph.Class, near, far graph.End, direction graph.Direction) error {
	if far.Min == 0 && far.Max == graph.Unbounded {
		return nil
	}
	violation := Violation{Graph: c.graph.Name(), Class: class.Name, Message: describeMultiplicity(class, near, far, direction)}
	family := class.Family()
	for el := range c.graph.Members(graph.VertexElement, near.Class.Family()) {
		if err := c.ctx.Err(); err != nil {
			return err
		}
		n := 0
		for incidence := range c.graph.Incidences(el.Vertex(), direction) {
			if family.Has(incidence.Class) {
				n++
			}
		}
		if n < far.Min || far.Max != graph.Unbounded && n > far.Max {
			violation.add(func() string { return fmt.Sprintf("%v has %d", c.graph.Home().Element(el), n) })
		}
	}
	if violation.Count > 0 {
		c.violations = append(c.violations, violation)
	}
	return nil
}

func describeMultiplicity(class *graph.Class, near, far graph.End, direction graph.Direction) string {
	upper, way, role := "*", "outgoing", ""
	if far.Max != graph.Unbounded {
		upper = strconv.Itoa(far.Max)
	}
	if direction == graph.In {
		way = "incoming"
	}
	if far.Role != "" {
		role = " (role " + far.Role + ")"
	}
	return fmt.Sprintf("multiplicity: each %s must have (%d,%s) %s %s edges%s", near.Class.Name, far.Min, upper, way, class.Name, role)
}

func (c *constraintChecker) checkConstraint(class *graph.Class, constraint graph.Constraint) error {
	c.options.File = "constraint"
	holds, err := c.tx.Query(c.ctx, constraint.Predicate, &c.options)
	if err == nil && holds.Kind() == graph.KindBoolean && holds.Bool() {
		return nil
	}
	violation := Violation{Graph: c.graph.Name(), Class: class.Name, Message: constraint.Message, Offenders: []string{}}
	if err == nil && holds.Kind() != graph.KindBoolean {
		violation.Message += " (its predicate gives " + holds.Brief() + ", not a Boolean)"
	} else if err == nil && constraint.Offenders != "" {
		err = c.findOffenders(constraint.Offenders, &violation)
	}
	if _, inQuery := errors.AsType[*source.Error](err); inQuery && c.ctx.Err() == nil && !errors.Is(err, ErrDamaged) {
		violation.Message += " (its query fails: " + err.Error() + ")"
	} else if err != nil {
		return err
	}
	c.violations = append(c.violations, violation)
	return nil
}

func (c *constraintChecker) findOffenders(query string, violation *Violation) error {
	found, err := c.tx.Query(c.ctx, query, &c.options)
	if err != nil {
		return err
	}
	if !found.IsCollection() {
		found = graph.List(found)
	}
	for _, offender := range found.Items() {
		violation.add(offender.Brief)
	}
	return nil
}

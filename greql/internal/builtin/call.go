package builtin

import (
	"context"
	"fmt"
	"io"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/javaregex"
	"github.com/tgdb/tgdb/greql/internal/paths"
	"github.com/tgdb/tgdb/greql/internal/view"
	"github.com/tgdb/tgdb/source"
)

// A Dialect settles the points on which the versions of GReQL disagree.
type Dialect uint8

// The dialects.
const (
	Paper Dialect = iota
	JGraLab8
)

// A Context is what functions need from an evaluation. Each goroutine has its own.
type Context struct {
	Ctx     context.Context
	Meter   paths.Meter
	Dialect Dialect
	View    view.View
	Log     io.Writer // where log prints; nil discards

	regexes map[regexKey]*javaregex.Regex
	members map[string]*Member
}

// An Error is a failed call for which there is a way out. The caller adds the place.
type Error struct{ Message, Hint string }

func (e *Error) Error() string { return e.Message }

// unknownName returns an error that suggests the known name nearest to a misspelt one.
func unknownName(name string, known []string, format string, args ...any) error {
	err := &Error{Message: fmt.Sprintf(format, args...)}
	if nearest := source.Nearest(name, known); nearest != "" {
		err.Hint = "did you mean " + nearest + "?"
	}
	return err
}

var undefined graph.Value

// What a member of a collection costs. One of a set or map also has a share of its hash table.
const (
	valueBytes  = 24
	hashedBytes = valueBytes + 24
)

// A call is one application of a function.
type call struct {
	*Context
	classes *graph.ClassSet
	args    []graph.Value
}

// total makes code of a function that cannot fail.
func total(f func(c call) graph.Value) code {
	return func(c call) (graph.Value, error) { return f(c), nil }
}

// test makes code of a predicate that cannot fail.
func test(f func(c call) bool) code {
	return func(c call) (graph.Value, error) { return graph.Boolean(f(c)), nil }
}

func integer(n int) graph.Value { return graph.Int(int64(n)) }

func (c call) text(i int) string { return c.args[i].Text() }

// intOr returns an optional Integer argument.
func (c call) intOr(i, absent int) int {
	if i < len(c.args) {
		return int(c.args[i].Int())
	}
	return absent
}

// at returns the view of the graph that an argument is an element of, and the call's classes in its schema.
func (c call) at(i int) (view.View, *graph.ClassSet) {
	w := c.View.Of(c.args[i])
	if w.Graph == c.View.Graph {
		return w, c.classes
	}
	return w, view.Translate(c.classes, c.View.Graph.Schema(), w.Graph.Schema())
}

// reserve announces the work and the memory of making n things of a size.
func (c *Context) reserve(n, size int) error {
	if err := c.Meter.Charge(n * size); err != nil {
		return err
	}
	return c.Meter.Tick(n)
}

// each visits the items for as long as neither visit nor the meter objects.
func (c *Context) each(items []graph.Value, visit func(graph.Value) error) error {
	for _, item := range items {
		if err := c.Meter.Tick(1); err != nil {
			return err
		}
		if err := visit(item); err != nil {
			return err
		}
	}
	return nil
}

// A pace meters a loop whose callback can only say whether to go on.
type pace struct {
	meter paths.Meter
	size  int // the bytes that a step allocates
	steps int
	err   error
}

const paceEvery = 256

func (c *Context) pace(size int) pace { return pace{meter: c.Meter, size: size} }

// step counts a step and reports whether the loop may go on.
func (p *pace) step() bool {
	if p.steps++; p.steps == paceEvery {
		p.settle()
	}
	return p.err == nil
}

func (p *pace) settle() {
	if p.err == nil {
		p.err = p.meter.Tick(p.steps)
	}
	if p.err == nil && p.size > 0 {
		p.err = p.meter.Charge(p.steps * p.size)
	}
	p.steps = 0
}

// end returns the error that stopped the loop, if one did.
func (p *pace) end() error {
	p.settle()
	return p.err
}

// textOf returns the text form of v. Values share their parts, so the text can be
// far larger than the value: it is tried in growing sizes, each charged first.
func (c *Context) textOf(v graph.Value) (string, error) {
	if v.Kind() == graph.KindString {
		return v.Text(), nil
	}
	if c.View.Reads != nil {
		c.recordClasses(v)
	}
	for limit := 256 + 16*v.Len(); ; limit *= 4 {
		if err := c.reserve(limit/16, 32); err != nil {
			return "", err
		}
		if text := v.AppendString(nil, limit); len(text) <= limit {
			return string(text), nil
		}
	}
}

// recordClasses records that a text form shows the class of an element, or that it is gone.
func (c *Context) recordClasses(v graph.Value) {
	if v.IsElement() {
		c.View.Of(v).ClassID(v.Element())
	}
	for _, item := range v.Items() {
		if c.Meter.Tick(1) != nil {
			return // textOf meets the same refusal
		}
		c.recordClasses(item)
	}
}

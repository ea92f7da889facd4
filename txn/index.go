package txn

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/index"
	"github.com/tgdb/tgdb/storage/run"
	"github.com/tgdb/tgdb/txn/internal/record"
)

// An Index finds the members of a class and its subclasses by the value of an attribute.
type Index struct {
	Class     *graph.Class
	Attribute string

	g     *Graph
	field *graph.Field
	list  uint32
}

// Indexes returns the graph's attribute indexes, oldest first.
func (g *Graph) Indexes() []*Index { return slices.Clone(g.indexes) }

// IndexFor returns an index on an attribute that covers every element of the classes, or nil.
func (g *Graph) IndexFor(classes graph.ClassSet, attribute string) *Index {
	for _, x := range g.indexes {
		family := x.Class.Family()
		if x.Attribute == attribute && !classes.Intersect(family).IsEmpty() && g.Count(classes.Without(family)) == 0 {
			return x
		}
	}
	return nil
}

// AddIndex indexes a Boolean, number, string or enum attribute of a class and its subclasses.
func (g *Graph) AddIndex(ctx context.Context, class *graph.Class, attribute string) error {
	if err := g.edit(); err != nil {
		return err
	}
	class, err := g.own(class)
	if err != nil {
		return err
	}
	if err := checkIndexable(class, attribute); err != nil {
		return err
	}
	if g.findIndex(class, attribute) >= 0 {
		return fmt.Errorf("there is an index on %s.%s already", class.Name, attribute)
	}
	declared := record.Index{Class: class.ID, Attribute: attribute, List: firstAttributeList}
	for _, x := range g.indexes {
		declared.List = max(declared.List, x.list+1)
	}
	x := g.resolveIndex(declared)
	if err := x.fill(ctx); err != nil {
		return err
	}
	g.header.Indexes, g.indexes = append(g.header.Indexes, declared), append(g.indexes, x)
	return nil
}

// DropIndex removes an index.
func (g *Graph) DropIndex(class *graph.Class, attribute string) error {
	if err := g.edit(); err != nil {
		return err
	}
	class, err := g.own(class)
	if err != nil {
		return err
	}
	i := g.findIndex(class, attribute)
	if i < 0 {
		return fmt.Errorf("there is no index on %s.%s", class.Name, attribute)
	}
	g.sorted.Clear(g.indexes[i].list)
	g.header.Indexes, g.indexes = slices.Delete(g.header.Indexes, i, i+1), slices.Delete(g.indexes, i, i+1)
	return nil
}

func (g *Graph) findIndex(class *graph.Class, attribute string) int {
	return slices.IndexFunc(g.indexes, func(x *Index) bool { return x.Class == class && x.Attribute == attribute })
}

func checkIndexable(class *graph.Class, attribute string) error {
	switch a := class.Attribute(attribute); {
	case class.Kind == graph.GraphElement:
		return fmt.Errorf("%s is the graph's own class, which needs no index", class.Name)
	case a == nil:
		return fmt.Errorf("the class %s has no attribute %s", class.Name, attribute)
	case a.Domain.Kind > graph.KindString:
		return fmt.Errorf("%s.%s is %s, but an index needs a Boolean, a number, a string or an enum", class.Name, attribute, a.Domain)
	}
	return nil
}

func (g *Graph) resolveIndexes() {
	g.indexes = nil
	for _, declared := range g.header.Indexes {
		g.indexes = append(g.indexes, g.resolveIndex(declared))
	}
}

func (g *Graph) resolveIndex(declared record.Index) *Index {
	class := g.schema.ClassByID(declared.Class)
	if class == nil || checkIndexable(class, declared.Attribute) != nil {
		run.Damaged("the index on attribute %q of class %d does not fit the schema", declared.Attribute, declared.Class)
	}
	return &Index{Class: class, Attribute: declared.Attribute, g: g, field: g.schema.Field(declared.Attribute), list: declared.List}
}

// valueOf returns what an element is filed under: undefined if it has no entry.
func (x *Index) valueOf(el graph.Element, class graph.ClassID) graph.Value {
	if !x.Class.Family().Has(class) {
		return graph.Value{}
	}
	return x.g.Get(el, x.field.In(class))
}

func keyOf(v graph.Value) string {
	if text := v.Text(); len(text) > index.MaxKey {
		v = graph.String(text[:index.MaxKey])
	}
	var buffer [index.MaxKey]byte
	return string(v.AppendSortKey(buffer[:0]))
}

func (x *Index) add(el graph.Element, v graph.Value) {
	if v.IsDefined() {
		x.g.sorted.Add(x.list, index.Entry{Key: keyOf(v), Handle: el.Handle()})
	}
}

func (x *Index) remove(el graph.Element, v graph.Value) {
	if v.IsDefined() {
		x.g.sorted.Remove(x.list, index.Entry{Key: keyOf(v), Handle: el.Handle()})
	}
}

// entries computes from the records what the index must hold.
func (x *Index) entries(ctx context.Context) ([]index.Entry, error) {
	var entries []index.Entry
	for el := range x.g.recorded(x.Class) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if v := x.valueOf(el, x.g.ClassID(el)); v.IsDefined() {
			entries = append(entries, index.Entry{Key: keyOf(v), Handle: el.Handle()})
		}
	}
	return entries, index.SortEntries(ctx, entries)
}

func (x *Index) fill(ctx context.Context) error {
	entries, err := x.entries(ctx)
	if err == nil {
		x.g.sorted.Fill(x.list, entries)
	}
	return err
}

// Candidates returns, in graph order, the handles of all members whose value lies between the bounds,
// both included. Unless attribute and bounds are all integers there may be a few more: test each again.
// An undefined bound is none, and a member whose value is undefined is never a candidate. If the bounds
// do not suit the attribute, or the index is from before a rollback or a change of schema, ok is false.
func (x *Index) Candidates(low, high graph.Value) (handles []uint32, ok bool) {
	kind := x.field.In(x.Class.ID).Domain.Kind
	from, lowFits := boundKey(low, kind, -1)
	to, highFits := boundKey(high, kind, +1)
	if !lowFits || !highFits || !slices.Contains(x.g.indexes, x) {
		return nil, false
	}
	x.g.sorted.Each(x.list, from, func(entry index.Entry) bool {
		if high.IsDefined() && entry.Key > to {
			return false
		}
		handles = append(handles, entry.Handle)
		return true
	})
	slices.Sort(handles)
	return handles, true
}

// boundKey converts a bound to the attribute's kind. Where that is inexact, it errs outwards.
func boundKey(bound graph.Value, kind graph.Kind, outwards float64) (key string, ok bool) {
	switch f := bound.Float(); {
	case !bound.IsDefined():
		return "", true
	case !bound.IsNumber() || kind < graph.KindInteger || kind > graph.KindDouble:
		return keyOf(bound), bound.Kind() == kind
	case math.IsNaN(f):
		return "", false
	case kind == graph.KindDouble && f == 0:
		return keyOf(graph.Double(math.Copysign(0, outwards))), true
	case kind == graph.KindDouble:
		return keyOf(graph.Double(f)), true
	case bound.Kind() != graph.KindDouble:
		return keyOf(bound), true
	default:
		// Beyond 2^53 many integers equal one double.
		return keyOf(graph.Long(int64(f) + int64(outwards))), math.Abs(f) < 1<<53
	}
}

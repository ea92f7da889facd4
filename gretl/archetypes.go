package gretl

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

// archetypes records which value each element of the target was created for. An archetype has one
// image in a class and all that share a superclass with it, so there is one index for each topmost
// class. The maps img_C and arch_C are built from the log when a query asks for them.
type archetypes struct {
	log []mapping // in the order of creation; it keeps deleted images

	source, target *txn.Graph
	schema         *graph.Schema
	tops           map[*graph.Class][]*graph.MapBuilder // a class's indexes, from archetype to position in log
	indexed        int                                  // how much of the log they hold

	published int    // how much of the log queries see
	version   uint64 // of the target then
	variables map[string]graph.Value
}

type mapping struct {
	archetype graph.Value
	image     graph.Element
}

// attach says which graphs the coming statements work on.
func (a *archetypes) attach(source, target *txn.Graph) {
	if a.target != target || a.schema != target.Schema() {
		*a = archetypes{log: a.log, source: source, target: target, schema: target.Schema()}
	}
	a.publish()
}

// forgetMissing drops the mappings whose image is not in g. After a rollback, the handle of such an
// image would be given to another element.
func (a *archetypes) forgetMissing(g *txn.Graph) {
	log := slices.DeleteFunc(a.log, func(m mapping) bool { return !g.Exists(m.image) })
	if len(log) != len(a.log) {
		*a = archetypes{log: log}
	}
}

// replaceLeaves rewrites the archetypes, for a session that moves to another transaction.
func (a *archetypes) replaceLeaves(replace func(graph.Value) graph.Value) {
	for i := range a.log {
		a.log[i].archetype = a.log[i].archetype.ReplaceLeaves(replace)
	}
	*a = archetypes{log: a.log}
}

// indexesOf returns the indexes of the topmost classes above a class.
func (a *archetypes) indexesOf(class *graph.Class) []*graph.MapBuilder {
	if indexes := a.tops[class]; indexes != nil {
		return indexes
	}
	if a.tops == nil {
		a.tops = map[*graph.Class][]*graph.MapBuilder{}
		for _, top := range a.schema.Classes() {
			if len(top.Supers) > 0 {
				continue
			}
			index := &graph.MapBuilder{}
			for id := range top.Family().All() {
				member := a.schema.ClassByID(id)
				a.tops[member] = append(a.tops[member], index)
			}
			root := a.schema.Root(top.Kind)
			a.tops[root] = append(a.tops[root], index)
		}
	}
	return a.tops[class]
}

// catchUp enters the newest mappings into the indexes.
func (a *archetypes) catchUp() {
	for ; a.indexed < len(a.log); a.indexed++ {
		m := a.log[a.indexed]
		for _, index := range a.indexesOf(a.target.Class(m.image)) {
			index.Put(m.archetype, graph.Int(int64(a.indexed)))
		}
	}
}

// find returns an archetype's image in a class or, if anywhere is set, in any class that shares a
// superclass with it. It returns 0 if there is none.
func (a *archetypes) find(class *graph.Class, archetype graph.Value, anywhere bool) graph.Element {
	a.catchUp()
	for _, index := range a.indexesOf(class) {
		if position, ok := index.Lookup(archetype); ok {
			image := a.log[position.Int()].image
			if id := a.target.ClassID(image); id != 0 && (anywhere || class.Family().Has(id)) {
				return image
			}
		}
	}
	return 0
}

// image returns the element of a class that was created for an archetype. An element of the target
// that is no archetype itself stands for itself, which spares an in-place script its AddMappings.
func (a *archetypes) image(class *graph.Class, archetype graph.Value) (graph.Element, error) {
	if image := a.find(class, archetype, false); image != 0 {
		return image, nil
	}
	el := archetype.Element()
	switch home := archetype.Home(); {
	case class.Kind == graph.GraphElement && el == graph.Self && home == a.source.Home(),
		home == a.target.Home() && class.Family().Has(a.target.ClassID(el)):
		return el, nil
	default:
		return 0, fmt.Errorf("%s has no image in %s", brief(archetype), class.Name)
	}
}

// add records that an element is the image of an archetype.
func (a *archetypes) add(archetype graph.Value, image graph.Element) error {
	if known := a.find(a.target.Class(image), archetype, true); known != 0 {
		return fmt.Errorf("%s is the archetype of %s already", brief(archetype), a.target.Home().Element(known))
	}
	a.log = append(a.log, mapping{archetype, image})
	return nil
}

// publish lets queries see the mappings so far. Doing so for each new one would make an operation
// that reads img_C for each match quadratic.
func (a *archetypes) publish() {
	if version := a.target.Version(); a.published != len(a.log) || a.version != version {
		a.published, a.version, a.variables = len(a.log), version, nil
	}
}

// variable returns the getter of img_C or arch_C, and nil for any other name.
func (a *archetypes) variable(name string) func() graph.Value {
	prefix, className, _ := strings.Cut(name, "_")
	if a.schema == nil || prefix != "img" && prefix != "arch" {
		return nil
	}
	classes := a.schema.ClassesNamed(strings.ReplaceAll(className, "$", "."))
	if len(classes) != 1 {
		return nil
	}
	return func() graph.Value {
		if a.variables == nil {
			a.variables = map[string]graph.Value{}
		}
		if !a.variables[name].IsDefined() {
			a.variables[name] = a.asMap(classes[0], prefix == "arch")
		}
		return a.variables[name]
	}
}

func (a *archetypes) asMap(class *graph.Class, inverse bool) graph.Value {
	var result graph.MapBuilder
	for _, m := range a.mappingsOf(class, a.published) {
		if image := a.target.Home().Element(m.image); inverse {
			result.Put(image, m.archetype)
		} else {
			result.Put(m.archetype, image)
		}
	}
	return result.Value()
}

// mappingsOf returns those of the first n mappings whose image exists and is of a class.
func (a *archetypes) mappingsOf(class *graph.Class, n int) []mapping {
	if class.Kind == graph.GraphElement {
		return []mapping{{a.source.Home().Element(graph.Self), graph.Self}}
	}
	var found []mapping
	for _, m := range a.log[:n] {
		if class.Family().Has(a.target.ClassID(m.image)) {
			found = append(found, m)
		}
	}
	return found
}

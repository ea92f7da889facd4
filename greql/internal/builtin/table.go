// Package builtin holds GReQL's functions, and the operators that stand for them, in one table.
//
// A function's signatures are written once, as text. The same text is shown to users, gives the
// number of arguments, and is checked against the kinds of the arguments at each call.
package builtin

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/tgdb/tgdb/graph"
)

// Purity says what a function's result depends on.
type Purity uint8

// The degrees of purity.
const (
	Pure       Purity = iota // on its arguments alone
	ReadsGraph               // also on the graph, as `on` shows it
	Impure                   // calling it more or less often can be noticed
)

// TypeUse says whether a call may have classes in braces.
type TypeUse uint8

// The uses of classes.
const (
	NoTypes TypeUse = iota
	OptionalTypes
)

// A Func is an entry of the table. It does not change once Lookup has returned it.
type Func struct {
	Name    string
	Aliases []string
	Group   string
	Help    string
	Example string // a query on the tutorial's graph
	Result  string // the text form of the example's value
	Purity  Purity
	Lenient bool // it takes undefined arguments, for which the others return undefined

	// These follow from the forms.
	Signatures       []string
	MinArgs, MaxArgs int // MaxArgs is -1 if there is no bound
	Types            TypeUse

	// Registered is the code of a function that a program added. It may keep its arguments.
	Registered func(context.Context, []graph.Value) (graph.Value, error)

	forms  []form
	parsed sync.Once
}

// A group is a section of the table and of the reference page.
type group struct {
	name      string
	purity    Purity // the least of its members
	functions []*Func
}

func groups() []group {
	return []group{
		{"Logic and comparison", Pure, logicFunctions()},
		{"Numbers", Pure, numberFunctions()},
		{"Bits", Pure, bitFunctions()},
		{"Strings", Pure, stringFunctions()},
		{"Collections", Pure, collectionFunctions()},
		{"Sets and maps", Pure, setFunctions()},
		{"Sorting and statistics", Pure, statisticsFunctions()},
		{"Elements", ReadsGraph, elementFunctions()},
		{"Incidences", ReadsGraph, incidenceFunctions()},
		{"Graph structure", ReadsGraph, structureFunctions()},
		{"Paths", Pure, pathFunctions()},
		{"Path systems", Pure, systemFunctions()},
		{"Subgraphs", ReadsGraph, subgraphFunctions()},
		{"Schema", ReadsGraph, schemaFunctions()},
	}
}

// RegisteredGroup is the Group of the functions that a program adds.
const RegisteredGroup = "Registered"

type table struct {
	sync.RWMutex
	ordered []*Func
	byName  map[string]*Func // also by alias
}

var theTable = sync.OnceValue(func() *table {
	t := &table{byName: make(map[string]*Func, 256)}
	for _, g := range groups() {
		for _, f := range g.functions {
			f.Group, f.Purity = g.name, max(f.Purity, g.purity)
			if err := t.add(f); err != nil {
				panic(err)
			}
		}
	}
	return t
})

func (t *table) add(f *Func) error {
	names := append([]string{f.Name}, f.Aliases...)
	for _, name := range names {
		if t.byName[name] != nil {
			return fmt.Errorf("there is already a function %s", name)
		}
	}
	for _, name := range names {
		t.byName[name] = f
	}
	t.ordered = append(t.ordered, f)
	return nil
}

// Lookup returns the function that has this name or alias, or nil.
func Lookup(name string) *Func {
	t := theTable()
	t.RLock()
	f := t.byName[name]
	t.RUnlock()
	if f != nil {
		f.parsed.Do(f.parseForms)
	}
	return f
}

// Names returns all names and aliases, sorted.
func Names() []string {
	t := theTable()
	t.RLock()
	defer t.RUnlock()
	return slices.Sorted(maps.Keys(t.byName))
}

// All returns the functions group by group, in the order of the reference page.
func All() []*Func {
	t := theTable()
	t.RLock()
	defer t.RUnlock()
	for _, f := range t.ordered {
		f.parsed.Do(f.parseForms)
	}
	return slices.Clone(t.ordered)
}

// aliases splits a list of names at its spaces.
func aliases(names string) []string { return strings.Fields(names) }

package gretl

import (
	"cmp"
	"fmt"
	"slices"
	"sync"
)

// An Operation is a parsed statement. One value may serve many runs at once, so Apply must not
// change it.
type Operation interface {
	// Apply does the operation's work, and returns how many things it changed. A loop ends once
	// the counts of a round sum to 0. An error rolls back the whole run.
	Apply(*Execution) (count int, err error)
}

// A Description documents an operation.
type Description struct {
	Name   string // the word that starts its statements
	Syntax string // what follows the name
	Help   string // one sentence
}

// traits say where an operation may stand.
type traits uint8

const (
	writes     traits = 1 << iota // it changes the target, so a verifier may not use it
	declares                      // it adds to the schema in the first pass
	inPlace                       // it needs the source and the target to be one graph
	untraced                      // it does no work worth a line in the trace
	registered                    // it is not built in, so the trace knows only its count
)

type row struct {
	Description
	traits traits
	parse  func(*Parser) Operation
}

func builtIn() []row {
	const (
		rule   = writes | inPlace
		schema = writes | declares
	)
	op := func(name, syntax string, t traits, parse func(*Parser) Operation, help string) row {
		return row{Description{name, syntax, help}, t, parse}
	}
	return []row{
		op("MatchReplace", "TEMPLATE <== Q", rule, parseMatchReplace, "Replaces each match by the template."),
		op("Delete", "<== Q", rule, parseDelete, "Deletes the vertices and edges in the result."),
		op("MergeVertices", "<== Q", rule, parseMergeVertices, "Merges each key of a map with its duplicates."),

		op("Iteratively", "Op; ... ;", inPlace, parseIteratively, "Repeats operations until a round does nothing."),
		op("NTimes", "n Op; ... ;", 0, parseNTimes, "Repeats operations at most n times."),
		op("Call", "name", 0, parseCall, "Runs the operation that `name ::= Op` has defined."),
		op("ExecuteTransformation", `"file"`, 0, parseExecute, "Runs another script, which shares graphs and definitions."),
		op("import", "package.* | package.Class", untraced, parseImport, "Lets later queries use simple class names."),
		op("AddSourceGraph", `[#alias#] "file"`, 0, parseAddSourceGraph, "Loads a further graph for queries to read."),

		op("Assert", "<== Q", 0, parseAssert, "Fails the run unless the result is true."),
		op("SysOut", "<== Q", 0, parseSysOut, "Prints the result on standard output."),
		op("SysErr", "<== Q", 0, parseSysErr, "Prints the result on standard error."),
		op("PrintGraph", `[#alias#] "file"`, 0, parsePrintGraph, "Draws a graph into a file."),

		op("CreateVertices", "C <== Q", writes, parseCreateVertices, "Creates a vertex for each archetype in a set."),
		op("CreateEdges", "C <== Q", writes, parseCreateEdges, "Creates an edge for each triple of archetypes: its own, its start's and its end's."),
		op("SetAttributes", "C.a <== Q", writes, parseSetAttributes, "Sets an attribute from a map of archetypes to values."),
		op("SetMultipleAttributes", "C.a, C.b <== Q", writes, parseSetMultipleAttributes, "Sets attributes from a map of archetypes to tuples."),
		op("CreateSubgraph", "TEMPLATE <== Q", writes, parseCreateSubgraph, "Creates the template for each match."),
		op("AddMappings", "<== Q", writes, parseAddMappings, "Gives existing elements archetypes, from a map of archetypes to elements."),

		op("CreateVertexClass", "C [<== Q]", schema, parseCreateVertexClass, "Declares a vertex class, then acts as CreateVertices."),
		op("CreateVertexClassDisjoint", "C <== Q <== Q ...", schema, parseCreateVertexClassDisjoint, "The same for several queries, skipping archetypes that have an image."),
		op("CreateAbstractVertexClass", "C", schema, parseCreateAbstractVertexClass, "Declares an abstract vertex class."),
		op("CreateEdgeClass", "C from END to END [<== Q]", schema, parseCreateEdgeClass, "Declares an edge class, then acts as CreateEdges."),
		op("CreateAbstractEdgeClass", "C from END to END", schema, parseCreateAbstractEdgeClass, "Declares an abstract edge class."),
		op("CreateAttribute", `C.a : Dom [= "default"] [<== Q]`, schema, parseCreateAttribute, "Declares an attribute, then acts as SetAttributes."),
		op("CreateAttributes", `C.a : Dom [= "default"], ... [<== Q]`, schema, parseCreateAttributes, "Declares attributes, then acts as SetMultipleAttributes."),
		op("AddSubClass", "Super Sub", schema, parseAddSubClass, "Makes one class inherit from another."),
		op("AddSubClasses", "Super Sub ...", schema, parseAddSubClasses, "Makes several classes inherit from one."),
		op("AddSuperClass", "Sub Super", schema, parseAddSuperClass, "Gives a class a superclass."),
		op("AddSuperClasses", "Sub Super ...", schema, parseAddSuperClasses, "Gives a class several superclasses."),
		op("RedefineFromRole", "C role", schema, parseRedefineFromRoles, "Makes an inherited role no longer match the start of an edge class."),
		op("RedefineFromRoles", "C role ...", schema, parseRedefineFromRoles, "The same for several roles."),
		op("RedefineToRole", "C role", schema, parseRedefineToRoles, "Makes an inherited role no longer match the end of an edge class."),
		op("RedefineToRoles", "C role ...", schema, parseRedefineToRoles, "The same for several roles."),
		op("CreateEnumDomain", "D (A, B, ...)", schema, parseCreateEnumDomain, "Declares an enum."),
		op("CreateRecordDomain", "D (a : Dom, ...)", schema, parseCreateRecordDomain, "Declares a record."),
		op("CreateListDomain", "Dom", schema, parseCreateCollectionDomain, "Checks that List<Dom> can be used."),
		op("CreateSetDomain", "Dom", schema, parseCreateCollectionDomain, "Checks that Set<Dom> can be used."),
		op("CreateMapDomain", "Key Value", schema, parseCreateMapDomain, "Checks that Map<Key, Value> can be used."),
		op("CopyVertexClass", "[#alias#] C", schema, parseCopyVertexClass, "Copies a class of a source with its own attributes and direct instances."),
		op("CopyEdgeClass", "[#alias#] C <== start, end", schema, parseCopyEdgeClass, "The same for an edge class; start and end give the archetypes of the ends of the edge e."),
		op("CopyDomain", "[#alias#] Dom", schema, parseCopyDomain, "Copies an enum or record domain of a source."),
	}
}

// table holds the operations by name. It is filled on first use.
var table struct {
	sync.Mutex
	rows map[string]*row
}

// lockTable returns the rows; the caller unlocks the table.
func lockTable() map[string]*row {
	table.Lock()
	if table.rows == nil {
		table.rows = map[string]*row{}
		for _, r := range builtIn() {
			table.rows[r.Name] = &r
		}
	}
	return table.rows
}

// Register adds an operation to the language, for all scripts that are parsed afterwards. The parse
// function reads what stands between the operation's name and the closing semicolon.
func Register(d Description, parse func(*Parser) Operation) error {
	rows := lockTable()
	defer table.Unlock()
	switch t := scan(d.Name, 0); {
	case t.kind != wordToken || t.content() != d.Name:
		return fmt.Errorf("gretl: %q cannot be the name of an operation", d.Name)
	case rows[d.Name] != nil || d.Name == "transformation":
		return fmt.Errorf("gretl: the name %s is taken", d.Name)
	case parse == nil:
		return fmt.Errorf("gretl: operation %s needs a parse function", d.Name)
	}
	rows[d.Name] = &row{Description: d, traits: registered, parse: parse}
	return nil
}

// Operations describes all operations, in the order of their names.
func Operations() []Description {
	rows := lockTable()
	defer table.Unlock()
	all := make([]Description, 0, len(rows))
	for _, r := range rows {
		all = append(all, r.Description)
	}
	slices.SortFunc(all, func(a, b Description) int { return cmp.Compare(a.Name, b.Name) })
	return all
}

func lookUp(name string) (*row, bool) {
	rows := lockTable()
	defer table.Unlock()
	return rows[name], rows[name] != nil
}

func operationNames() []string {
	var names []string
	for _, d := range Operations() {
		names = append(names, d.Name)
	}
	return names
}

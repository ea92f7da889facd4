package builtin

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/paths"
	"github.com/tgdb/tgdb/greql/internal/view"
)

func systemFunctions() []*Func {
	const (
		measure, set = "(s: PathSystem): Integer", "(s: PathSystem): Set"
		circle       = "getVertex(1) :-) -->{Knows}+"
		twoSteps     = "getVertex(1) :-) -->{Trains} -->{Knows}"
	)
	return []*Func{
		{
			Name: "pathSystem", Purity: ReadsGraph, forms: of("(root: Vertex, d: PathDescription): PathSystem", searching(paths.System)),
			Help:    "The operator `:-)`: a tree with a shortest matching path to each vertex of `root d`. These vertices are its leaves.",
			Example: `pathSystem(getVertex(1), -->{Knows})`, Result: "pathSystem(root: v1: Artisan, leaves: 2)",
		}, {
			Name: "leaves", forms: of(set, collecting((*paths.PathSystem).Leaves)),
			Help:    "The vertices at which a match ends, even those that other paths pass through.",
			Example: `leaves(` + twoSteps + `)`, Result: "{v1: Artisan, v4: Apprentice}",
		}, {
			Name: "innerNodes", forms: of(set, collecting((*paths.PathSystem).Inner)),
			Help: "The vertices that are neither the root nor a leaf.", Example: `innerNodes(` + twoSteps + `)`, Result: "{v3: Apprentice}",
		}, {
			Name: "extractPath", forms: of("(s: PathSystem, leaf: Vertex): Path", extractPath),
			Help: "The path to a leaf. It is undefined for another vertex.", Example: `pathLength(extractPath(` + circle + `, getVertex(4)))`, Result: "2",
		}, {
			Name: "extractPaths", forms: of(set, func(c call) (graph.Value, error) { return c.system(0).Paths(c.Meter) }),
			Help: "The path to each leaf.", Example: `count(extractPaths(` + circle + `))`, Result: "4",
		}, {
			Name: "distance", forms: of("(s: PathSystem, v: Vertex): Integer", total(func(c call) graph.Value { return integer(c.system(0).Distance(c.args[1])) })),
			Help: "The number of edges from the root to v, or -1.", Example: `distance(` + circle + `, getVertex(4))`, Result: "2",
		}, {
			Name: "parent", forms: of("(v: Vertex, s: PathSystem): Vertex", total(func(c call) graph.Value { return c.system(1).Parent(c.args[0]) })),
			Help: "The vertex before v in the tree, or undefined.", Example: `parent(getVertex(4), ` + circle + `).name`, Result: "Pia",
		}, {
			Name: "depth", forms: of(measure, measuring((*paths.PathSystem).Depth)),
			Help: "The height of the tree.", Example: `depth(` + circle + `)`, Result: "2",
		}, {
			Name: "weight", forms: of(measure, measuring((*paths.PathSystem).Weight)),
			Help: "The number of nodes of the tree. A vertex can be at several.", Example: `weight(` + circle + `)`, Result: "5",
		}, {
			Name: "minPathLength", forms: of(measure, measuring((*paths.PathSystem).MinDepth)),
			Help: "The length of the shortest path to a leaf, or 0 if there is none.", Example: `minPathLength(` + circle + `)`, Result: "1",
		}, {
			Name: "maxPathLength", forms: of(measure, measuring((*paths.PathSystem).Depth)),
			Help: "The length of the longest path to a leaf, or 0 if there is none.", Example: `maxPathLength(` + circle + `)`, Result: "2",
		},
	}
}

// searching makes code of a search that takes its start and then its description.
func searching(search func(paths.Meter, view.View, paths.Description, graph.Value) (graph.Value, error)) code {
	return func(c call) (graph.Value, error) { return search(c.Meter, c.View, c.description(1), c.args[0]) }
}

func (c call) system(i int) *paths.PathSystem {
	s, _ := paths.SystemOf(c.args[i])
	return s
}

func measuring(measure func(*paths.PathSystem) int) code {
	return func(c call) (graph.Value, error) { return integer(measure(c.system(0))), nil }
}

func collecting(collect func(*paths.PathSystem) graph.Value) code {
	return func(c call) (graph.Value, error) {
		if err := c.reserve(c.system(0).Weight(), hashedBytes); err != nil {
			return undefined, err
		}
		return collect(c.system(0)), nil
	}
}

func extractPath(c call) (graph.Value, error) {
	if err := c.reserve(c.system(0).Distance(c.args[1])+1, 2*valueBytes); err != nil {
		return undefined, err
	}
	return c.system(0).PathTo(c.args[1]), nil
}

func siblingsInSystem(c call) (graph.Value, error) {
	return c.system(1).Siblings(c.args[0]), c.reserve(c.system(1).Weight(), hashedBytes)
}

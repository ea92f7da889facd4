package builtin

import (
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/paths"
)

func pathFunctions() []*Func {
	const (
		trace, property, relation = "(p: Path): List", "(p: Path): Boolean", "(p: Path, q: Path): Boolean"
		parts                     = "(s: PathSystem|Subgraph): Set"
		inesToTom                 = "path(getVertex(1), -->{Knows}+, getVertex(4))"
		inesToPia                 = "path(getVertex(1), -->{Knows}+, getVertex(3))"
		piaToTom                  = "path(getVertex(3), -->{Knows}+, getVertex(4))"
	)
	return []*Func{
		{
			Name: "isReachable", Purity: ReadsGraph, forms: of("(v: Vertex, w: Vertex, d: PathDescription): Boolean", isReachable),
			Help: "The same as `v d w`.", Example: `isReachable(getVertex(1), getVertex(4), -->{Knows}+)`, Result: "true",
		}, {
			Name: "reachableVertices", Purity: ReadsGraph, forms: of("(v: Vertex, d: PathDescription): Set", searching(paths.Forward)),
			Help: "The same as `v d`.", Example: `reachableVertices(getVertex(1), -->{Trains})`, Result: "{v3: Apprentice}",
		}, {
			Name: "path", Purity: ReadsGraph, forms: of("(v: Vertex, d: PathDescription, w: Vertex): Path", shortest),
			Help:    "A shortest path from v to w that fits the description, or undefined. Of several it is the first in incidence order.",
			Example: inesToPia, Result: "[v1: Artisan, +e2: Trains, v3: Apprentice]",
		}, {
			Name: "matches", Purity: ReadsGraph, forms: of("(p: Path, d: PathDescription): Boolean", matches),
			Help: "Whether the whole path fits the description.", Example: `matches(` + inesToTom + `, -->{Trains} -->)`, Result: "true",
		}, {
			Name: "pathLength", forms: of("(p: Path): Integer", total(func(c call) graph.Value { return integer(c.args[0].Len()) })),
			Help: "The number of edges.", Example: `pathLength(` + inesToTom + `)`, Result: "2",
		}, {
			Name: "vertexTrace", Aliases: aliases("nodeTrace"), forms: of(trace, traceOf(graph.VertexElement)),
			Help: "The vertices in order.", Example: `vertexTrace(` + inesToTom + `)`, Result: "[v1: Artisan, v3: Apprentice, v4: Apprentice]",
		}, {
			Name: "edgeTrace", forms: of(trace, traceOf(graph.EdgeElement)),
			Help: "The edges in order, oriented as travelled.", Example: `edgeTrace(` + inesToTom + `)`, Result: "[+e2: Trains, +e5: Knows]",
		}, {
			Name: "vertices", forms: oneOf(of(trace, traceOf(graph.VertexElement)), of(parts, partsOf(graph.VertexElement))),
			Help: "The vertices of a path, a path system or a subgraph.", Example: `vertices(edgeTypeSubgraph{Trains}())`, Result: "{v1: Artisan, v3: Apprentice}",
		}, {
			Name: "edges", forms: oneOf(of(trace, traceOf(graph.EdgeElement)), of(parts, partsOf(graph.EdgeElement))),
			Help: "The edges of a path, a path system or a subgraph.", Example: `edges(vertexTypeSubgraph{Apprentice}())`, Result: "{+e5: Knows}",
		}, {
			Name: "isCycle", forms: of(property, test(func(c call) bool { return startOf(c.args[0]).Equal(finishOf(c.args[0])) })),
			Help: "Whether the path ends where it starts.", Example: `isCycle(path(getVertex(1), -->{Knows}+, getVertex(1)))`, Result: "true",
		}, {
			Name: "isTrail", forms: of(property, isTrail),
			Help: "Whether the path uses no edge twice, in either direction.", Example: `isTrail(path(getVertex(1), --> <--, getVertex(1)))`, Result: "false",
		}, {
			Name: "isParallel", forms: of(relation, test(isParallel)),
			Help:    "Whether two paths have the same start and the same end.",
			Example: `isParallel(` + inesToPia + `, path(getVertex(1), --> -->, getVertex(3)))`, Result: "true",
		}, {
			Name: "isSubPathOfPath", forms: of(relation, isSubPath),
			Help: "Whether p is a stretch of q.", Example: `isSubPathOfPath(` + inesToPia + `, ` + inesToTom + `)`, Result: "true",
		}, {
			Name: "pathConcat", forms: of("(p: Path, q: Path): Path", concatPaths),
			Help:    "The path p and then q. It is undefined unless q starts where p ends.",
			Example: `pathLength(pathConcat(` + inesToPia + `, ` + piaToTom + `))`, Result: "2",
		},
	}
}

func startOf(path graph.Value) graph.Value  { return path.Items()[0] }
func finishOf(path graph.Value) graph.Value { return path.Items()[2*path.Len()] }

func (c call) description(i int) paths.Description {
	d, _ := paths.DescriptionOf(c.args[i])
	return d
}

func isReachable(c call) (graph.Value, error) {
	ok, err := paths.Reaches(c.Meter, c.View, c.description(2), c.args[0], c.args[1])
	return graph.Boolean(ok), err
}

func shortest(c call) (graph.Value, error) {
	return paths.Shortest(c.Meter, c.View, c.description(1), c.args[0], c.args[2])
}

func matches(c call) (graph.Value, error) {
	ok, err := paths.Matches(c.Meter, c.View, c.description(1), c.args[0])
	return graph.Boolean(ok), err
}

func traceOf(kind graph.ElementKind) code {
	return func(c call) (graph.Value, error) {
		items, err := c.everyOther(c.args[0], int(kind))
		return graph.List(items...), err
	}
}

// A whole is a path system or a subgraph.
type whole interface {
	Len(graph.ElementKind) int
	Set(graph.ElementKind) graph.Value
}

func (c *Context) parts(of whole, kind graph.ElementKind) (graph.Value, error) {
	if err := c.reserve(of.Len(kind), hashedBytes); err != nil {
		return undefined, err
	}
	return of.Set(kind), nil
}

func partsOf(kind graph.ElementKind) code {
	return func(c call) (graph.Value, error) {
		of, _ := c.args[0].Object().(whole)
		return c.parts(of, kind)
	}
}

func isTrail(c call) (graph.Value, error) {
	edges, err := c.everyOther(c.args[0], 1)
	if err != nil {
		return undefined, err
	}
	distinct, err := c.setOf(edges, func(e graph.Value) graph.Value { return e.Home().Edge(e.Edge().Normal()) })
	return graph.Boolean(distinct.Len() == len(edges)), err
}

func isParallel(c call) bool {
	p, q := c.args[0], c.args[1]
	return startOf(p).Equal(startOf(q)) && finishOf(p).Equal(finishOf(q))
}

func isSubPath(c call) (graph.Value, error) {
	part := c.args[0].Items()
	for rest := c.args[1].Items(); len(rest) >= len(part); rest = rest[min(2, len(rest)):] {
		same := 0
		for same < len(part) && part[same].Equal(rest[same]) {
			same++
		}
		if err := c.Meter.Tick(1 + same); err != nil || same == len(part) {
			return graph.Boolean(true), err
		}
	}
	return graph.Boolean(false), nil
}

func concatPaths(c call) (graph.Value, error) {
	p, q := c.args[0], c.args[1]
	if err := c.reserve(2*(p.Len()+q.Len()), valueBytes); err != nil || !finishOf(p).Equal(startOf(q)) {
		return undefined, err
	}
	return graph.Path(slices.Concat(p.Items(), q.Items()[1:])...), nil
}

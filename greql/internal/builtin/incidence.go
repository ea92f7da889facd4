package builtin

import (
	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/view"
)

func incidenceFunctions() []*Func {
	const list, atVertex, atEdge, index = "{T}(v: Vertex): List", "{T}(v: Vertex): Edge", "{T}(e: Edge): Edge", "(e: Edge): Integer"
	first, last := view.View.First, view.View.Last
	return []*Func{
		{
			Name: "degree", forms: degreeForms(graph.Both),
			Help:    "The number of v's incidences, of which a loop has two. With a path, only its edges count.",
			Example: `degree(getVertex(1))`, Result: "5",
		}, {
			Name: "inDegree", forms: degreeForms(graph.In),
			Help: "The number of edges that end at v.", Example: `inDegree{Knows}(getVertex(1))`, Result: "1",
		}, {
			Name: "outDegree", forms: degreeForms(graph.Out),
			Help: "The number of edges that start at v.", Example: `outDegree{Knows}(getVertex(1))`, Result: "2",
		}, {
			Name: "incidences", Aliases: aliases("edgesConnected"), forms: of(list, incidences(graph.Both)),
			Help:    "The edges at v in incidence order. Those that end at v are reversed.",
			Example: `incidences{Knows}(getVertex(2))`, Result: "[-e1: Knows, +e3: Knows]",
		}, {
			Name: "inIncidences", Aliases: aliases("edgesTo"), forms: of(list, incidences(graph.In)),
			Help: "The edges that end at v, reversed.", Example: `inIncidences{Knows}(getVertex(2))`, Result: "[-e1: Knows]",
		}, {
			Name: "outIncidences", Aliases: aliases("edgesFrom"), forms: of(list, incidences(graph.Out)),
			Help: "The edges that start at v.", Example: `outIncidences{Knows}(getVertex(2))`, Result: "[+e3: Knows]",
		}, {
			Name: "first", forms: of(atVertex, pick(first, graph.Both)),
			Help: "The first incidence of v, or undefined.", Example: `first(getVertex(2))`, Result: "-e1: Knows",
		}, {
			Name: "firstIn", forms: of(atVertex, pick(first, graph.In)),
			Help: "The first incoming incidence of v, or undefined.", Example: `firstIn(getVertex(1))`, Result: "-e4: Knows",
		}, {
			Name: "firstOut", forms: of(atVertex, pick(first, graph.Out)),
			Help: "The first outgoing incidence of v, or undefined.", Example: `firstOut(getVertex(2))`, Result: "+e3: Knows",
		}, {
			Name: "last", forms: of(atVertex, pick(last, graph.Both)),
			Help: "The last incidence of v, or undefined.", Example: `last{Knows}(getVertex(1))`, Result: "-e4: Knows",
		}, {
			Name: "lastIn", forms: of(atVertex, pick(last, graph.In)),
			Help: "The last incoming incidence of v, or undefined.", Example: `lastIn{Knows}(getVertex(2))`, Result: "-e1: Knows",
		}, {
			Name: "lastOut", forms: of(atVertex, pick(last, graph.Out)),
			Help: "The last outgoing incidence of v, or undefined.", Example: `lastOut{Knows}(getVertex(1))`, Result: "+e2: Trains",
		}, {
			Name: "next", forms: of(atEdge, nextIncidence(graph.Both)),
			Help: "The incidence after e at this(e), or undefined.", Example: `next(getEdge(1))`, Result: "+e2: Trains",
		}, {
			Name: "nextIn", forms: of(atEdge, nextIncidence(graph.In)),
			Help: "The next incoming incidence at this(e), or undefined.", Example: `nextIn(getEdge(1))`, Result: "-e4: Knows",
		}, {
			Name: "nextOut", forms: of(atEdge, nextIncidence(graph.Out)),
			Help: "The next outgoing incidence at this(e), or undefined.", Example: `nextOut(getEdge(-1))`, Result: "+e3: Knows",
		}, {
			Name: "incidenceIndex", forms: of("(e: Edge, v: Vertex): Integer", total(incidenceIndex)),
			Help:    "The position of e among the incidences of v, from 0. It is -1 unless v is this(e).",
			Example: `incidenceIndex(getEdge(2), getVertex(1))`, Result: "1",
		}, {
			Name: "alphaIncidenceIndex", forms: of(index, positionOf(graph.Edge.Normal)),
			Help: "The position of e at its alpha.", Example: `alphaIncidenceIndex(getEdge(3))`, Result: "1",
		}, {
			Name: "omegaIncidenceIndex", forms: of(index, positionOf(func(e graph.Edge) graph.Edge { return -e.Normal() })),
			Help: "The position of e at its omega.", Example: `omegaIncidenceIndex(getEdge(4))`, Result: "2",
		}, {
			Name: "thisIncidenceIndex", forms: of(index, positionOf(func(e graph.Edge) graph.Edge { return e })),
			Help: "The position of e at this(e).", Example: `thisIncidenceIndex(getEdge(-4))`, Result: "2",
		}, {
			Name: "thatIncidenceIndex", forms: of(index, positionOf(inverse)),
			Help: "The position of e at that(e).", Example: `thatIncidenceIndex(getEdge(-3))`, Result: "1",
		},
	}
}

func degreeForms(d graph.Direction) []form {
	return oneOf(
		of("{T}(v: Vertex): Integer", func(c call) (graph.Value, error) {
			w, classes := c.at(0)
			v := c.args[0].Vertex()
			if classes == nil && w.Sub == nil {
				return integer(w.Degree(v, d, nil)), nil
			}
			return integer(w.Degree(v, d, classes)), c.scanned(w, v, d)
		}),
		of("{T}(v: Vertex, p: Path): Integer", scanning(func(c call) graph.Value { return degreeInPath(c, d) })))
}

// scanned counts the work of going through v's incidences, several of which make a unit.
func (c *Context) scanned(w view.View, v graph.Vertex, d graph.Direction) error {
	return c.Meter.Tick(w.Graph.Degree(v, d) / 16)
}

func degreeInPath(c call, d graph.Direction) graph.Value {
	w, classes := c.at(0)
	n, v, trace := 0, c.args[0], c.args[1].Items()
	for i := 1; i < len(trace); i += 2 {
		alpha, omega := trace[i-1], trace[i+1]
		if trace[i].Edge() < 0 {
			alpha, omega = omega, alpha
		}
		if v.Home() != alpha.Home() || classes != nil && !classes.Has(w.ClassID(trace[i].Element())) {
			continue
		}
		if d != graph.In && alpha.Equal(v) {
			n++
		}
		if d != graph.Out && omega.Equal(v) {
			n++
		}
	}
	return integer(n)
}

// listRoom bounds the room that is made for incidences before it is known how many fit the classes.
const listRoom = 8

func incidences(d graph.Direction) code {
	return func(c call) (graph.Value, error) {
		w, classes := c.at(0)
		v, home := c.args[0].Vertex(), c.args[0].Home()
		room := w.Graph.Degree(v, d)
		if err := c.reserve(room, valueBytes); err != nil {
			return undefined, err
		}
		if classes != nil || w.Sub != nil {
			room = min(room, listRoom)
		}
		edges := make([]graph.Value, 0, room)
		w.Incidences(v, d, classes, func(inc graph.Incidence) bool {
			edges = append(edges, home.Edge(inc.Edge))
			return true
		})
		return graph.List(edges...), nil
	}
}

func pick(find func(view.View, graph.Vertex, graph.Direction, *graph.ClassSet) graph.Edge, d graph.Direction) code {
	return func(c call) (graph.Value, error) {
		w, classes := c.at(0)
		v := c.args[0]
		return v.Home().Edge(find(w, v.Vertex(), d, classes)), c.scanned(w, v.Vertex(), d)
	}
}

func nextIncidence(d graph.Direction) code {
	return func(c call) (graph.Value, error) {
		w, classes := c.at(0)
		e := c.args[0]
		return e.Home().Edge(w.Next(e.Edge(), d, classes)), nil
	}
}

func positionOf(orient func(graph.Edge) graph.Edge) code {
	return func(c call) (graph.Value, error) {
		n := c.View.Of(c.args[0]).Position(orient(c.args[0].Edge()))
		return integer(n), c.Meter.Tick(max(n, 0) / 16)
	}
}

func incidenceIndex(c call) graph.Value {
	e := c.args[0]
	if w := c.View.Of(e); e.Home().Vertex(w.This(e.Edge())).Equal(c.args[1]) {
		return integer(w.Position(e.Edge()))
	}
	return integer(-1)
}

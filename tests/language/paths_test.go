package language

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/txn"
)

// TestPathsAgainstBruteForce asks every kind of question about a random description on a random
// graph, and compares the answers with those of the matcher in matcher_test.go.
func TestPathsAgainstBruteForce(t *testing.T) {
	schema := netSchema(t)
	testenv.Property(t, 1500, func(rt *rapid.T) {
		tx := txn.Scratch()
		defer tx.Rollback()
		n := drawNet(rt, tx, schema)
		d := n.drawDescription(rt, rapid.IntRange(0, 4).Draw(rt, "depth"))
		c := pathCheck{rt, t, n, d, greql.NewEnv(&greql.Options{NoOptimize: rapid.Bool().Draw(rt, "NoOptimize")})}
		rt.Logf("description: %s", d.text)
		c.checkReachability()
		c.checkPaths()
		c.checkSlice()
	})
}

type pathCheck struct {
	*rapid.T
	test *testing.T
	net  *net
	d    description
	env  *greql.Env
}

// ask evaluates a query in which %s is the description.
func (c pathCheck) ask(format string) graph.Value {
	query := fmt.Sprintf(format, "("+c.d.text+")")
	if c.net.hiding {
		query = "on elementSetSubgraph(V, from e: E with e.k <> 2 report e end): " + query
	}
	value, err := c.env.Prepare(parse(c.test, query)).Eval(c.Context(), c.net.graph)
	if err != nil {
		c.Fatalf("%s: %v", query, err)
	}
	return value
}

func (c pathCheck) checkReachability() {
	var want []graph.Value
	for v, row := range c.d.costs {
		for w, cost := range row {
			if cost < unreachable {
				want = append(want, graph.Tuple(c.net.vertex(v), c.net.vertex(w)))
			}
		}
	}
	for _, query := range []string{
		`from v: V, w: v %s report v, w end`,
		`from w: V, v: %s w report v, w end`,
		`from v, w: V with v %s w report v, w end`,
		`from w, v: V with v %s w report v, w end`,
		`from v, w: V with w %s^-1 v report v, w end`,
		`from v, w: V with isReachable(v, w, %s) report v, w end`,
		`from v: V, w: leaves(v :-) %s) report v, w end`,
	} {
		if got := c.ask(query); got.Len() != len(want) || !graph.Set(got.Items()...).Equal(graph.Set(want...)) {
			c.Fatalf("%s\ngot  %s\nwant %s", query, got, want)
		}
	}
	if got := c.ask(`sum(from v: V report count(v %s) end)`); got.Int() != int64(len(want)) {
		c.Fatalf("counted %s pairs of %s", got, want)
	}
}

func (c pathCheck) checkPaths() {
	rows := c.ask(`from v, w: V report path(v, d, w), extractPath(pathSystem(v, d), w), matches(path(v, d, w), d),
		path(v, <-> <->, w), matches(path(v, <-> <->, w), d) end where d := %s`)
	for i, row := range rows.Items() {
		v, w, cells := i/c.net.size, i%c.net.size, row.Items()
		path, cost := cells[0], c.d.costs[v][w]
		if path.IsDefined() != (cost < unreachable) || !path.Equal(cells[1]) {
			c.Fatalf("path %s, and from the system %s, where the shortest has %d edges", path, cells[1], cost)
		}
		if trace := path.Items(); path.IsDefined() && (path.Len() != cost || !c.d.matches(c.net.walkOf(path)) || !cells[2].Bool() ||
			!trace[0].Equal(c.net.vertex(v)) || !trace[len(trace)-1].Equal(c.net.vertex(w))) {
			c.Fatalf("%s is not a matching path of %d edges from %s to %s (matches gives %s)", path, cost, c.net.vertex(v), c.net.vertex(w), cells[2])
		}
		if path.IsDefined() && cost <= 3 {
			if first := c.net.firstWalk(walk{start: v}, w, cost, c.d.matches); !slices.Equal(first, c.net.walkOf(path).edges) {
				c.Fatalf("%s is not the first shortest path, %v", path, first)
			}
		}
		if other := cells[3]; other.IsDefined() && cells[4].Bool() != c.d.matches(c.net.walkOf(other)) {
			c.Fatalf("matches gives %s for %s", cells[4], other)
		}
	}
}

func (c pathCheck) checkSlice() {
	for v, row := range c.ask(`from v: V report edges(s), vertices(s) end where s := slice(v, %s)`).Items() {
		var edges graph.SetBuilder
		vertices := []graph.Value{c.net.vertex(v)}
		for i, e := range c.net.edges {
			if slices.ContainsFunc(c.d.uses[v][:], func(used uint) bool { return used>>i&1 != 0 }) {
				edges.Add(c.net.graph.Home().Edge(graph.Edge(i + 1)))
				vertices = append(vertices, c.net.vertex(e.alpha), c.net.vertex(e.omega))
			}
		}
		if want := graph.Tuple(edges.Value(), graph.Set(vertices...)); !row.Equal(want) {
			c.Fatalf("the slice from %s is %s, want %s", c.net.vertex(v), row, want)
		}
	}
}

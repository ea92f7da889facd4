package tests

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/internal/testenv"
)

// firmExample returns the path of a file in examples/firm.
func firmExample(t testing.TB, elem ...string) string {
	t.Helper()
	return testenv.Root(t, append([]string{"examples", "firm"}, elem...)...)
}

// programStore returns a store of the example program, whose constants are
// programConstants.
func programStore(t testing.TB) string {
	t.Helper()
	return importStore(t, firmExample(t, "program.xmi"))
}

const (
	listConstants    = `from c: V{Const} report c.value end`
	programConstants = `[1,2,6,7,40]`

	// addOne changes the example program and keeps it valid.
	addOne = `MatchReplace ('$' | value = '$.value + 1') <== V{Const};`
	// loseStart breaks it.
	loseStart = `Delete <== V{Start};`
)

// writeScript returns the path of a new script.gretl, in which the given
// statements start on line 2.
func writeScript(t testing.TB, statements string) string {
	t.Helper()
	return writeFile(t, "script.gretl", "transformation Test;\n"+statements+"\n")
}

func contentOf(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func wantAnswer(t testing.TB, store, query, want string, args ...string) {
	t.Helper()
	if got := queryJSON(t, store, query, args...); got != want {
		t.Fatalf("%s gives %s, want %s", query, got, want)
	}
}

// staysUnchanged returns a check that the store's graph and log are still byte
// for byte what they are now.
func staysUnchanged(t testing.TB, store string) (check func()) {
	t.Helper()
	state := func() string { return export(t, store, "gxl") + mustRun(t, "log", store, "--format", "json") }
	before := state()
	return func() {
		t.Helper()
		if state() != before {
			t.Fatal("the store has changed")
		}
	}
}

// ringFile returns the path of a TG file with a ring of Nodes, each with a
// name and a value.
func ringFile(t testing.TB, size int) string {
	t.Helper()
	var tg strings.Builder
	fmt.Fprintf(&tg, `TGraph 2;
Schema test.RingSchema;
GraphClass Ring;
VertexClass Node {name: String, value: Integer};
EdgeClass Next from Node (1,1) to Node (1,1);
Graph "ring" 1 Ring (%[1]d %[1]d %[1]d %[1]d);
`, size)
	for id := 1; id <= size; id++ {
		fmt.Fprintf(&tg, "%d Node <%[1]d -%d> \"node %x\" %[1]d;\n", id, (id+size-2)%size+1, uint32(id)*2654435761)
	}
	for id := 1; id <= size; id++ {
		fmt.Fprintf(&tg, "%d Next;\n", id)
	}
	return writeFile(t, "ring.tg", tg.String())
}

// churnRing changes every attribute of a ring, and replaces some of its vertices.
const churnRing = `MatchReplace ('$' | value = '$.value + 1') <== V{Node};
MatchReplace (Node '$' | name = '"new"', ...) <== from n: V{Node} with n.value % 7 = 0 report n end;`

// copyOf returns a new store with the bytes of another.
func copyOf(t testing.TB, store string) string {
	t.Helper()
	path := newStore(t)
	if err := os.WriteFile(path, []byte(contentOf(t, store)), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

package differential

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/greql"
)

// A world is a random graph, with the settings under which cases run on it.
type world struct {
	seed     uint64
	vertices int
	file     string // in TG
	indexes  []string
	dialect  greql.Dialect
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// The few values that attributes have, so that joins find partners, also across kinds of number.
func someDouble(r *rand.Rand) string {
	return pick(r, "0.0", "-0.0", "1.0", "1.0", "2.0", "2.5", "3.0", "NaN", "9.007199254740992E15")
}
func someLong(r *rand.Rand) string {
	return pick(r, "0", "1", "2", "3", "9007199254740992", "9007199254740993")
}
func someString(r *rand.Rand) string { return pick(r, `"p"`, `"q"`, `"pq"`, `""`) }

func vertexValues(r *rand.Rand, class, vertices int) string {
	own := map[int]any{2: r.IntN(4), 3: someDouble(r), 4: r.IntN(4), 5: ""}[class]
	return fmt.Sprintln(own, pick(r, "t", "f"), pick(r, "RED", "GREEN", "BLUE", "n"), someDouble(r), r.IntN(3), r.IntN(4),
		someLong(r), r.IntN(vertices), pick(r, someString(r), someString(r), "n"), someString(r), pick(r, "[]", "[1]", "[2 0]", "[1 1 3]"))
}

// someIDs returns ids that count up or, in a shuffled graph, have gaps and no order.
func someIDs(r *rand.Rand, n int, shuffled bool) []int {
	ids := r.Perm(n + n/4)[:n]
	for i := range ids {
		if ids[i]++; !shuffled {
			ids[i] = i + 1
		}
	}
	return ids
}

func newWorld(schema string, seed uint64, vertices int) *world {
	r := rand.New(rand.NewPCG(seed, 1))
	w := &world{seed: seed, vertices: vertices, dialect: pick(r, greql.Paper, greql.Paper, greql.JGraLab8)}
	for _, index := range strings.Fields("Node.k Node.m Node.d Node.l Node.s Node.t Node.c Node.b A.a B.a A.k D.m Link.k X.d Link.s") {
		if r.IntN(2) == 0 && seed%3 > 0 {
			w.indexes = append(w.indexes, index)
		}
	}
	shuffled, hub := r.IntN(3) == 0, pick(r, 0, 0, 0, 2, 3) // of four edges, so many meet the first vertex
	classes := pick(r, []int{2, 2, 3, 3, 4, 5}, []int{2, 2, 3, 3, 4, 5}, append(slices.Repeat([]int{2, 5}, 20), 3, 4))
	vertexIDs, edgeIDs := someIDs(r, vertices, shuffled), someIDs(r, vertices+r.IntN(2*vertices), shuffled)
	incidences := make([][]int, vertices)
	var edges strings.Builder
	for _, id := range edgeIDs {
		alpha := r.IntN(vertices)
		omega := pick(r, r.IntN(vertices), (alpha+r.IntN(4))%vertices)
		if r.IntN(4) < hub {
			*pick(r, &omega, &omega, &omega, &alpha) = 0
		}
		incidences[alpha] = append(incidences[alpha], id)
		incidences[omega] = append(incidences[omega], -id)
		fmt.Fprintln(&edges, id, pick(r, 7, 7, 7, 8, 8, 9, 9, 10), someDouble(r), r.IntN(4), pick(r, someString(r), "n"), ";")
	}
	var b strings.Builder
	fmt.Fprintf(&b, "%sGraph \"%d\" 1 0 (%d %d %d %d);\n", schema, seed, 2*vertices, 2*len(edgeIDs), vertices, len(edgeIDs))
	for i, at := range incidences {
		if shuffled {
			r.Shuffle(len(at), func(i, j int) { at[i], at[j] = at[j], at[i] })
		}
		class := pick(r, classes...)
		fmt.Fprintf(&b, "%d %d <%s> %s;\n", vertexIDs[i], class, strings.Trim(fmt.Sprint(at), "[]"), strings.TrimSpace(vertexValues(r, class, vertices)))
	}
	w.file = b.String() + edges.String()
	return w
}

// A stage is a store that holds one world at a time.
type stage struct {
	*testing.T
	db    *tgdb.DB
	world *world
}

func newStage(t *testing.T) *stage {
	db, err := tgdb.Open(filepath.Join(t.TempDir(), "test.tgdb"), &tgdb.Options{Create: true, MemoryLimit: memoryLimit})
	s := &stage{T: t, db: db}
	s.must(err)
	t.Cleanup(func() { s.must(errors.Join(append(db.Check(context.WithoutCancel(t.Context())), db.Close())...)) })
	return s
}

func (s *stage) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *stage) load(w *world) {
	s.must(s.db.Update(s.Context(), func(tx *tgdb.Tx) error {
		if s.world != nil {
			s.must(tx.DropGraph(tgdb.DefaultGraph))
		}
		_, err := tx.Import(s.Context(), &tgdb.ImportOptions{FS: fstest.MapFS{"world.tg": {Data: []byte(w.file)}}}, "world.tg")
		for _, index := range w.indexes {
			err = errors.Join(err, tx.AddIndex(s.Context(), "", index))
		}
		return err
	}))
	s.world = w
}

// begin starts a transaction on the world, which the caller rolls back.
func (s *stage) begin() *tgdb.Tx {
	tx, err := s.db.Begin(s.Context(), true)
	s.must(err)
	return tx
}

package differential

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tgdb/tgdb/internal/testenv"
)

const (
	// A case that needs more than these without the optimiser is skipped.
	patience    = 500 * time.Millisecond
	memoryLimit = 256 << 20

	// An optimised run that takes this long has hung.
	hung = time.Minute
)

// A verdict is the outcome of one case. With no field set, the two runs agree.
type verdict struct {
	skipped    error  // the plain run failed, so the optimised one may do anything but crash
	idle       bool   // they agree that there is nothing to find or to change
	difference string // how the optimised run is wrong
}

func differs(format string, args ...any) verdict {
	return verdict{difference: fmt.Sprintf(format, args...)}
}

// judgeErrors settles a case in which a run has failed. Otherwise ok is false.
func judgeErrors(plain, optimised error) (v verdict, ok bool) {
	switch {
	case strings.Contains(fmt.Sprint(plain, optimised), "internal error"):
		return differs("plain: %v\noptimised: %v", plain, optimised), true
	case plain != nil:
		return verdict{skipped: plain}, true
	case optimised != nil:
		return differs("only the optimised run fails: %v", optimised), true
	}
	return verdict{}, false
}

// within calls run with a context that ends after a time.
func within[T any](s *stage, limit time.Duration, run func(context.Context) (T, error)) (T, error) {
	ctx, cancel := context.WithTimeout(s.Context(), limit)
	defer cancel()
	return run(ctx)
}

// A campaign checks many cases of one sort of the grammar, on graphs of one size.
type campaign struct {
	name          string
	sort          string
	vertices      int // between half of this and all
	budget        int // of bindings in one query
	worlds, cases int // the cases are those of each world
}

// seeds returns the seeds of the campaign's worlds.
func (c campaign) seeds() (first, count uint64) {
	if seed, err := strconv.ParseUint(os.Getenv("TGDB_SEED"), 10, 64); err == nil {
		return seed, 1
	}
	switch count = uint64(c.worlds); {
	case testenv.Long():
		return rand.Uint64N(1e9), 50 * count
	case testing.Short():
		return 1, (count + 11) / 12
	}
	return 1, count
}

func runCampaigns(t *testing.T, check func(s *stage, text string) verdict, campaigns ...campaign) {
	// Loops are shared among goroutines only if there are several processors.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(max(runtime.GOMAXPROCS(0), 2)))
	for _, c := range campaigns {
		t.Run(c.name, func(t *testing.T) { c.run(newStage(t), check) })
	}
}

func (c campaign) run(s *stage, check func(s *stage, text string) verdict) {
	rules, schema := readGrammar(s.T), readFile(s.T, "testdata/schema.tg")
	first, count := c.seeds()
	telling := 0
	for seed := first; seed < first+count; seed++ {
		r := rand.New(rand.NewPCG(seed, 2))
		s.load(newWorld(schema, seed, c.vertices-r.IntN(c.vertices/2+1)))
		for range c.cases {
			g := generator{grammar: rules, random: r, size: 3 * s.world.vertices / 2, budget: c.budget}
			text := g.expand(c.sort, 3+r.IntN(4))
			switch v := check(s, text.String()); {
			case v.difference != "":
				s.report(rules, schema, text, v, check)
			case v == verdict{}:
				telling++
			}
		}
	}
	all := int(count) * c.cases
	if s.Logf("%d of %d cases neither fail nor are idle", telling, all); telling < all/8 {
		s.Error("too few cases test anything")
	}
}

// report shrinks a failure, first its graph and then its text, and ends the test with it.
func (s *stage) report(rules grammar, schema string, text *phrase, v verdict, check func(*stage, string) verdict) {
	found, deadline := s.world, time.Now().Add(time.Minute)
	fails := func(text string) bool {
		if time.Now().After(deadline) {
			return false
		}
		again := check(s, text)
		if again.difference != "" {
			v = again
		}
		return again.difference != ""
	}
	smallest := found
	for try := range 60 {
		if vertices := 2 + try*try/20; vertices < smallest.vertices {
			if s.load(newWorld(schema, found.seed+uint64(try), vertices)); fails(text.String()) {
				smallest = s.world
			}
		}
	}
	s.load(smallest)
	rules.shrink(text, fails)
	file := filepath.Join(os.TempDir(), fmt.Sprintf("tgdb-differential-%d-%d.tg", smallest.seed, smallest.vertices))
	s.must(os.WriteFile(file, []byte(smallest.file), 0o600))
	s.Fatalf("TGDB_SEED=%d finds a difference. Shrunk, on %s, in the dialect %s, with the indexes %v:\n\n%s\n\n%s",
		found.seed, file, smallest.dialect, smallest.indexes, text, v.difference)
}

// firstDifference shows two texts from shortly before they part.
func firstDifference(plain, optimised string) string {
	i := 0
	for i < min(len(plain), len(optimised)) && plain[i] == optimised[i] {
		i++
	}
	i = max(i-100, 0)
	return fmt.Sprintf("from byte %d\nplain:     %.400s\noptimised: %.400s", i, plain[i:], optimised[i:])
}

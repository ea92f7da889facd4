package optimiser

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/txn/txntest"
)

func TestTheContestsGraphs(t *testing.T) {
	for _, name := range []string{"const", "min", "zero", "testcase", "1000"} {
		t.Run(name, func(t *testing.T) {
			if testing.Short() && name != "const" {
				t.Skip("the short run has one graph")
			}
			t.Parallel()
			path := testenv.Shared(t, "firm", "gxl", name+".gxl")
			optimise(t, path, nil)
			loadWith(t, path).run(folding) // a file's own schema may lack the instructions
		})
	}
}

func TestTheExample(t *testing.T) {
	optimise(t, testenv.Root(t, "examples", "firm", "program.xmi"), func(s subject) {
		s.expectNodes("Add Block Block Const:3 Const:42 Jmp Mul Store")
	})
}

// seeds returns how many seeds a test tries. A short run has a sixth of the quick ones.
func seeds(quick, long int) int {
	switch {
	case testenv.Long():
		return long
	case testing.Short():
		return quick / 6
	default:
		return quick
	}
}

func generate(t *testing.T, shape string, size, seed int) string {
	path := filepath.Join(t.TempDir(), "generated.gxl")
	firmtool(t, "generate", shape, strconv.Itoa(size), strconv.Itoa(seed), path)
	return path
}

func TestGeneratedPrograms(t *testing.T) {
	for _, c := range []struct {
		shape             string
		size, quick, long int
	}{
		{"mixed", 400, 6, 200}, {"mixed", 20, 0, 50}, {"mixed", 5000, 0, 5},
		{"folding", 300, 1, 10}, {"folding", 5000, 0, 2}, {"deep", 200, 1, 5},
	} {
		for seed := 1; seed <= seeds(c.quick, c.long); seed++ {
			t.Run(fmt.Sprint(c.shape, " ", c.size, " ", seed), func(t *testing.T) {
				t.Parallel()
				optimise(t, generate(t, c.shape, c.size, seed), nil)
			})
		}
	}
}

func TestTangledPrograms(t *testing.T) {
	for seed := range seeds(6, 200) {
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			t.Parallel()
			optimise(t, tangle(uint64(seed)).write(t), nil)
		})
	}
}

func TestTheQueryOptimiserChangesNoResult(t *testing.T) {
	for seed := range seeds(10, 200) {
		path := tangle(uint64(seed)).write(t)
		planned, plain := load(t, path), load(t, path)
		plain.options.NoOptimize = true
		for _, script := range []string{folding, selection} {
			planned.must(planned.try(ours(t, script)))
			plain.must(plain.try(ours(t, script)))
			if txntest.Dump(planned.graph()) != txntest.Dump(plain.graph()) {
				t.Fatalf("seed %d: %s gives another graph with its queries as written", seed, script)
			}
		}
	}
}

// TestHardPrograms reads listings, each with the nodes that are left after folding and, on a second
// line, after instruction selection too.
func TestHardPrograms(t *testing.T) {
	data, err := os.ReadFile("testdata/hard.txt")
	if err != nil {
		t.Fatal(err)
	}
	for i, part := range strings.Split("\n"+string(data), "\n== ")[1:] {
		title, part, _ := strings.Cut(part, "\n")
		listing, want, _ := strings.Cut(part, "----\n")
		folded, selected, _ := strings.Cut(strings.TrimSpace(want), "\n")
		t.Run(title, func(t *testing.T) {
			if testing.Short() && i%16 != 0 {
				t.Skip("the short run has a sample")
			}
			t.Parallel()
			path := assemble(listing).write(t)
			if strings.HasPrefix(title, "endless") {
				s := load(t, path)
				s.run(folding)
				s.expectNodes(folded)
				firmtool(t, "leftovers", s.gxl())
			} else if s := optimise(t, path, func(s subject) { s.expectNodes(folded) }); selected != "" {
				s.expectNodes(selected)
			}
		})
	}
}

// expectNodes compares the sorted classes and values of the nodes that not every program has.
func (s subject) expectNodes(want string) {
	s.t.Helper()
	got := s.query(`join(sort(
		from n: V{^StartBlock, ^Start, ^EndBlock, ^End, ^Argument, ^SymConst, ^Return}
		report typeName(n) ++ (hasAttribute(n, "value") ? ":" ++ n.value : "") end), " ")`)
	if got != want {
		s.t.Errorf("the program has\n%s\nwant\n%s", got, want)
	}
}

func TestEveryOperationFoldsAsItRuns(t *testing.T) {
	values := []string{"0", "1", "-1", "-7", "33", "2147483647", "-2147483648"}
	if testing.Short() {
		values = []string{"-1", "-2147483648"}
	}
	listing, memory, n := "entry: start\n", "start", 0
	store := func(operation ...string) {
		n++
		listing += fmt.Sprintf("v%d = %s\nm%d = Store %s g v%d\n", n, strings.Join(operation, " "), n, memory, n)
		memory = fmt.Sprint("m", n)
	}
	for _, a := range values {
		store("Not", a)
		for _, b := range values {
			for _, op := range binaries() {
				if b != "0" || op != "Div" && op != "Mod" {
					store(op, a, b)
				}
			}
		}
	}
	optimise(t, assemble(listing+"r = Return "+memory+" 0").write(t), nil)
}

func TestTheJudgeNoticesAMiscompilation(t *testing.T) {
	returning := func(value string) string {
		return load(t, assemble("entry: start\nn = Add 1 "+value+"\nr = Return start n").write(t)).gxl()
	}
	if verdict := askFirmtool(t, "same", returning("x"), returning("y")); !strings.Contains(verdict, "differ") {
		t.Errorf("of two different programs it says %q", verdict)
	}
	if verdict := askFirmtool(t, "leftovers", returning("2")); !strings.Contains(verdict, "foldable") {
		t.Errorf("of 1 + 2 it says %q", verdict)
	}
}

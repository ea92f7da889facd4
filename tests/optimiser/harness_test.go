package optimiser

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/tgdb/tgdb/export"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/gretl"
	importer "github.com/tgdb/tgdb/import"
	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
	"github.com/tgdb/tgdb/txn/txntest"
)

const (
	folding   = "constant-folding"
	selection = "instruction-selection"
	verifier  = "verifier"
)

// A subject is a program in a graph of its own.
type subject struct {
	t       *testing.T
	tx      *txn.Tx
	options gretl.Options
}

// load imports a program with our metamodel.
func load(t *testing.T, path string) subject {
	t.Helper()
	return loadWith(t, path, importer.Input{Name: testenv.Root(t, "examples", "firm", "firm.ecore")})
}

func loadWith(t *testing.T, path string, schemas ...importer.Input) subject {
	t.Helper()
	s := subject{t, txntest.Scratch(t), gretl.Options{Graph: "main", MaxRounds: 100_000}}
	_, err := importer.Import(t.Context(), s.tx, []importer.Input{{Name: path}}, importer.Options{Schemas: schemas})
	s.must(err)
	return s
}

func (s subject) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s subject) graph() *txn.Graph {
	g, err := s.tx.Graph("main")
	s.must(err)
	return g
}

func (s subject) try(path string) error {
	script, err := gretl.ParseFile(path)
	if err == nil {
		_, err = gretl.Run(s.t.Context(), s.tx, s.options, script)
	}
	return err
}

func ours(t *testing.T, script string) string {
	return testenv.Root(t, "examples", "firm", "transforms", script+".gretl")
}

// askThePapersVerifier adds the assertion, since that script only defines a helper.
func (s subject) askThePapersVerifier() error {
	text := &source.Text{Content: `ExecuteTransformation "verifier.gretl"; Assert <== checkValidity();`}
	script, err := gretl.Parse(text, gretl.Files{FS: os.DirFS(testenv.Shared(s.t, "firm", "transforms"))})
	s.must(err)
	return gretl.Verify(s.t.Context(), s.tx, s.options, script)
}

// run runs one of our scripts. Each ends with our verifier, and the result must pass the paper's too.
func (s subject) run(script string) {
	s.t.Helper()
	s.must(s.try(ours(s.t, script)))
	s.must(s.askThePapersVerifier())
}

func (s subject) query(text string) string {
	s.t.Helper()
	q, err := greql.Parse(&source.Text{Content: text}, greql.Paper)
	s.must(err)
	value, err := greql.NewEnv(nil).Prepare(q).Eval(s.t.Context(), s.graph())
	s.must(err)
	return value.String()
}

// gxl returns the path of the program as it is now.
func (s subject) gxl() string {
	s.t.Helper()
	path := filepath.Join(s.t.TempDir(), "program.gxl")
	_, err := export.ToFile(s.t.Context(), s.graph(), path, "")
	s.must(err)
	return path
}

// optimise checks folding, and instruction selection with folding before and after it, on a
// program that ends. It returns the program after folding and selection.
func optimise(t *testing.T, path string, afterFolding func(subject)) subject {
	t.Helper()
	s := load(t, path)
	original := path
	if filepath.Ext(path) != ".gxl" {
		original = s.gxl()
	}
	s.run(folding)
	s.expectNothingToFold()
	if afterFolding != nil {
		afterFolding(s)
	}
	folded := s.gxl()
	firmtool(t, "same", original, folded)
	firmtool(t, "leftovers", folded)

	unfolded := load(t, path)
	for _, each := range []subject{s, unfolded} {
		each.run(selection)
		each.expectOnlyInstructions()
		firmtool(t, "same", original, each.gxl())
	}
	unfolded.run(folding)
	firmtool(t, "same", original, unfolded.gxl())
	return s
}

// expectNothingToFold checks that a second folding changes nothing.
func (s subject) expectNothingToFold() {
	s.t.Helper()
	before := s.graph().Version()
	if s.run(folding); s.graph().Version() != before {
		s.t.Error("a second folding changes the program")
	}
}

func (s subject) expectOnlyInstructions() {
	s.t.Helper()
	missed := s.query(`union(
		V{^TargetNode, ^TargetMemoryNode, ^TargetMemoryNodeI, ^Block, ^Argument, ^Start, ^End, ^Phi, ^Return, ^Sync},
		from n: V{TargetBinary, TargetMemoryNode, ^TargetBinaryI}, e: edgesFrom(n)
		with hasType{TargetBinary}(n) ? hasType{TargetConst}(omega(e)) and (e.position = 1 or n.commutative)
		                              : hasType{TargetSymConst}(omega(e)) and e.position = 1
		reportSet n end)`)
	if missed != "{}" {
		s.t.Errorf("these should be instructions, or immediate ones: %s", missed)
	}
}

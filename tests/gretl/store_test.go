package gretl

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/testenv"
	"github.com/tgdb/tgdb/source"
)

// A store holds the town in a file.
type store struct {
	*tgdb.DB
	t    *testing.T
	path string
}

func newStore(t *testing.T) *store {
	s := &store{t: t, path: filepath.Join(t.TempDir(), "test.tgdb")}
	s.reopen()
	_, err := s.Import(t.Context(), nil, town)
	s.must(err)
	t.Cleanup(func() { s.must(errors.Join(append(s.Check(context.Background()), s.Close())...)) })
	return s
}

func (s *store) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *store) reopen() {
	if s.DB != nil {
		s.must(s.Close())
	}
	var err error
	s.DB, err = tgdb.Open(s.path, &tgdb.Options{Create: true})
	s.must(err)
}

func (s *store) run(o tgdb.TransformOptions, script string) (*tgdb.Report, error) {
	return s.Transform(s.t.Context(), &o, parse(s.t, script))
}

func (s *store) do(script string) {
	s.t.Helper()
	_, err := s.run(tgdb.TransformOptions{}, script)
	s.must(err)
}

// unchanged returns a function that checks that the graph is as it is now.
func (s *store) unchanged() func() {
	export := func() string {
		var tg strings.Builder
		s.must(s.Export(s.t.Context(), &tg, &tgdb.ExportOptions{Format: "tg"}))
		return tg.String()
	}
	before := export()
	return func() {
		s.t.Helper()
		if after := export(); after != before {
			s.t.Errorf("the graph has changed by\n%s", difference(strings.Split(before, "\n"), strings.Split(after, "\n")))
		}
	}
}

const (
	grow = `CreateEnumDomain Size (S, L);
		CreateAbstractVertexClass Alive; AddSubClasses Alive Person Pet;
		CreateAttribute Alive.size : Size = "L" <== map(getVertex(4) -> "S");
		CreateVertexClass Baby; AddSubClass Person Baby;
		MatchReplace (Baby | age = '30') <== set(1);`
	endless = "Iteratively\n Delete <== V{Pet};\n MatchReplace ('$' | age = '$.age + 1') <== V{Pupil};;"
)

func TestAGrownSchemaIsStoredAndCanBeUndone(t *testing.T) {
	s := newStore(t)
	s.must(s.Update(t.Context(), func(tx *tgdb.Tx) error { return tx.AddIndex(t.Context(), "", "Person.age") }))
	unchanged := s.unchanged()
	if _, err := s.run(tgdb.TransformOptions{}, grow+"Assert <== false;"); err == nil {
		t.Error("the assertion holds")
	}
	unchanged()
	_, err := s.run(tgdb.TransformOptions{DryRun: true}, grow)
	s.must(err)
	unchanged()

	s.do(grow)
	s.reopen()
	s.do(`Assert <== from a: V{Alive} report a.size end = list("L", "L", "L", "S", "L");
		Assert <== from p: V{Person} with p.age = 30 report id(p) end = list(2, 8);`)
	_, err = s.Undo(t.Context())
	s.must(err)
	unchanged()
}

func TestADryRunReportsWhatARunDoes(t *testing.T) {
	s := newStore(t)
	const script = `MatchReplace ('getVertex(1)' | age = '41') -->{'$'} ('omega($)'), (Pet | name = '"Tom"') <== E{Owns};
		CreateVertices Pet <== set(1); Delete <== tup(img_Pet[1], getEdge(1));`
	unchanged := s.unchanged()
	dry, err := s.run(tgdb.TransformOptions{DryRun: true, Diff: true}, script)
	s.must(err)
	unchanged()
	wet, err := s.run(tgdb.TransformOptions{Diff: true}, script)
	s.must(err)

	change := func(change, kind string, id int64, class string, fields ...tgdb.FieldChange) tgdb.ElementChange {
		return tgdb.ElementChange{Change: change, Graph: mainGraph, Kind: kind, ID: id, Class: class, Fields: fields}
	}
	type field = tgdb.FieldChange
	want := []tgdb.ElementChange{
		change("changed", "vertex", 1, "Person", field{Name: "age", Before: "40", After: "41"}),
		change("created", "vertex", 8, "Pet", field{Name: "age", After: "0"}, field{Name: "name", After: `"Tom"`}),
		change("deleted", "edge", 1, "Knows", field{Name: "from", Before: "v1"}, field{Name: "to", Before: "v2"}, field{Name: "since", Before: "2001"}),
		change("changed", "edge", 4, "Owns", field{Name: "from", Before: "v2", After: "v1"}),
	}
	if !reflect.DeepEqual(dry.Diff, want) || !reflect.DeepEqual(wet.Diff, want) || !reflect.DeepEqual(dry.Classes, wet.Classes) {
		t.Errorf("the dry run reports\n%+v\nand the run\n%+v\nwant\n%+v", dry, wet, want)
	}
	if dry.Committed || !wet.Committed {
		t.Errorf("committed: the dry run %t, the run %t", dry.Committed, wet.Committed)
	}
}

func TestATimeOutNamesTheOperationToBlame(t *testing.T) {
	s := newStore(t)
	defer s.unchanged()()
	for script, want := range map[string]string{
		endless: "script:3:2: MatchReplace kept firing: timed out in round",
		"Delete <== V{Pet};\nAssert <== forall a, b, c: list(1..100000) @ (a + b + c) % 7 < 7;": "script:2:1: timed out in Assert",
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
		_, err := s.Transform(ctx, nil, parse(t, script))
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if _, err := s.run(tgdb.TransformOptions{MaxRounds: 10}, endless); !errors.Is(err, gretl.ErrMaxRounds) {
		t.Errorf("with a limit of rounds: %v", err)
	}
}

func TestALongRunReportsProgressUntilItIsInterrupted(t *testing.T) {
	s := newStore(t)
	defer s.unchanged()()
	ctx, interrupt := context.WithCancel(t.Context())
	var seen []gretl.Progress
	watch := func(p gretl.Progress) {
		if seen = append(seen, p); len(seen) == 3 {
			interrupt()
		}
	}
	_, err := s.Transform(ctx, &tgdb.TransformOptions{Progress: watch}, parse(t, endless))
	if !errors.Is(err, context.Canceled) || len(seen) != 3 {
		t.Fatalf("after %v: %v", seen, err)
	}
	if first, last := seen[0], seen[2]; last.Round <= first.Round || last.Applied <= first.Applied || last.File != "script" || last.Line < 2 {
		t.Errorf("the progress is %+v", seen)
	}
}

func TestAStoredVerifierGuardsItsOwnGraph(t *testing.T) {
	s := newStore(t)
	verifier := parse(t, `Assert <== forall p: V{Person} @ p.age / 2 < 50 and p.age / 2 * 2 = p.age;`)
	s.must(s.Update(t.Context(), func(tx *tgdb.Tx) error { return tx.SetVerifier(t.Context(), "", verifier, greql.JGraLab8) }))
	s.reopen()

	// Only the state at the end counts, and the verifier keeps its dialect, in which 11 / 2 is 5.
	s.do(`MatchReplace ('$' | age = '200') <== V{Pupil}; MatchReplace ('$' | age = '12') <== V{Pupil};`)
	defer s.unchanged()()
	for _, o := range []tgdb.TransformOptions{{}, {DryRun: true}} {
		_, err := s.run(o, `MatchReplace ('$' | age = '11') <== V{Pupil};`)
		if failure, ok := errors.AsType[*gretl.AssertionError](err); !ok || failure.Culprits[0][0].Elements[0].Attributes["age"] != "11" {
			t.Errorf("an odd age gives %v", err)
		}
	}
	_, err := s.run(tgdb.TransformOptions{Into: "copy"}, `CreateVertexClass Person <== set(1); CreateAttribute Person.age : Integer = "999";`)
	s.must(err)
}

func TestFilesAreReadAndDrawnOnlyOutsideTheSandbox(t *testing.T) {
	testenv.Tool(t, "dot")
	s, picture := newStore(t), filepath.Join(t.TempDir(), "sea")
	script := "AddSourceGraph #sea# 'testdata/sea.tg';\nPrintGraph #sea# '" + picture + "';"
	_, err := s.run(tgdb.TransformOptions{Sandbox: true}, script)
	if fault, ok := errors.AsType[*source.Error](err); !ok || fault.Line != 1 {
		t.Errorf("in the sandbox: %v", err)
	}
	s.do(script)
	if pdf, err := os.ReadFile(picture + ".pdf"); !strings.HasPrefix(string(pdf), "%PDF") {
		t.Errorf("the picture starts with %.10q: %v", pdf, err)
	}
}

func TestOneScriptServesManyRunsAtOnce(t *testing.T) {
	script := parse(t, grow+`Iteratively MatchReplace ('$' | age = '$.age + 1') <== from p: V{Person} with p.age < 50 report p end;;`)
	var runs sync.WaitGroup
	for range 3 {
		s := newStore(t)
		runs.Go(func() {
			if report, err := s.Transform(t.Context(), nil, script); err != nil || report.Count != 42 {
				t.Errorf("the count is %d: %v", report.Count, err)
			}
		})
	}
	runs.Wait()
}

package gretl

import (
	"context"
	"errors"
	"io"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/txn"
)

// Options say how to run scripts.
type Options struct {
	// Graph names the source graph. Unless Into is set, it is the target too.
	Graph string

	// Into names a new graph to build. Its schema is called TargetSchema and its graph class
	// TargetGraphClass; both have defaults. If a graph of the store has a schema of that name
	// already, the new graph gets that schema, and the scripts' declarations are skipped.
	Into, TargetSchema, TargetGraphClass string

	Params map[string]graph.Value // the first global variables

	Dialect     greql.Dialect
	NoOptimize  bool  // evaluate queries as they are written, and in full in each round
	MaxRounds   int   // how many rounds of one Iteratively may change the graph; 0 is no limit
	MemoryLimit int64 // of one query, in bytes; 0 is greql.DefaultMemoryLimit
	Trace       bool  // fill in Result.Steps

	// Stdout and Stderr receive SysOut and SysErr, with control characters as they are. Nil discards.
	Stdout, Stderr io.Writer

	// Progress is called at most ten times a second, on the goroutine of the run.
	Progress func(Progress)

	// BeforeRollback is called when a run has failed, while its changes can still be read.
	BeforeRollback func(error)

	// OpenGraph serves AddSourceGraph, and DrawGraph serves PrintGraph. Where one is nil its
	// operation is refused; a run with neither touches no file.
	OpenGraph func(ctx context.Context, path string) (g *txn.Graph, release func(), err error)
	DrawGraph func(ctx context.Context, g *txn.Graph, path string) error
}

// A Result says what a run did.
type Result struct {
	Count int    // the sum of the counts of the top-level operations
	Steps []Step // with Options.Trace; also of a run that failed
}

// ErrMaxRounds is wrapped by the error of a loop that passes Options.MaxRounds.
var ErrMaxRounds = errors.New("too many rounds")

// Run runs scripts, which share their definitions and archetypes. If it fails, the transaction is
// as it was before. The Result is never nil.
//
// A mistake in a script is a *source.Error, and a failed Assert an *AssertionError. When ctx ends,
// the error wraps its cause and points at the operation that kept firing.
func Run(ctx context.Context, tx *txn.Tx, o Options, scripts ...*Script) (*Result, error) {
	s := NewSession(o)
	defer s.Close()
	return s.Run(ctx, tx, scripts...)
}

// Verify runs a script that checks o.Graph. It refuses one that changes a graph or asserts nothing.
func Verify(ctx context.Context, tx *txn.Tx, o Options, script *Script) error {
	o.Into = ""
	s := NewSession(o)
	defer s.Close()
	return s.execute(ctx, tx, func(x *Execution) error {
		x.verifying = true
		before := x.source.Version()
		start := place{text: script.text}
		if _, err := x.runScripts([]*Script{script}); err != nil {
			return err
		}
		if x.source.Version() != before {
			return start.errorf("a verifier may not change the graph")
		}
		if x.assertions == 0 {
			fault := start.errorf("this script asserts nothing, so it cannot be a verifier")
			fault.Hint = "state what must hold with Assert <== CONDITION;"
			return fault
		}
		return nil
	})
}

// runScripts makes both passes.
func (x *Execution) runScripts(scripts []*Script) (count int, err error) {
	if err := x.prepareTarget(scripts); err != nil {
		return 0, err
	}
	x.session.archetypes.attach(x.source, x.target)
	for _, script := range scripts {
		n, err := x.runAll(script.statements)
		if count += n; err != nil {
			return 0, err
		}
	}
	return count, nil
}

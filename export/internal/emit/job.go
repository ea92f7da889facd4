// Package emit is what the writers of all formats share: the output of an
// export, its warnings, and the spelling of text in XML.
package emit

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/txn"
)

// pollEvery is how many calls of Poll share one look at the context.
const pollEvery = 256

// Job is one export. Its methods belong to the goroutine that runs it.
type Job struct {
	Context context.Context
	Graph   *txn.Graph
	Out     *bufio.Writer // Run flushes it, and reports its error
	Name    string        // of the file, without its folder; empty for a stream

	polls    uint
	err      error
	warnings []string
	extras   []Extra
}

// Extra is a further file that belongs in the folder of the main one.
type Extra struct {
	Name    string
	Content []byte // with Signature in it
}

// Signature marks an Extra. The user did not name that file, so an export replaces only one that has the mark.
const Signature = "Written by tgdb export, which may replace it."

// Run calls write with Out leading to w.
func (j *Job) Run(w io.Writer, write func(*Job) error) error {
	j.Out = bufio.NewWriterSize(w, 64<<10)
	if err := j.Poll(); err != nil {
		return err
	}
	err := txn.Catch(func() error { return write(j) })
	switch {
	case j.err != nil:
		return j.err
	case err != nil:
		return err
	}
	return j.Out.Flush()
}

// Poll returns an error once the context has ended or the output has failed.
// It is cheap enough to call for each element.
func (j *Job) Poll() error {
	if j.polls%pollEvery == 0 && j.err == nil {
		if j.err = j.Context.Err(); j.err == nil {
			_, j.err = j.Out.Write(nil)
		}
	}
	j.polls++
	return j.err
}

// Elements yields all vertices or all edges in order. It ends early if Poll
// fails, and Run then returns that error.
func (j *Job) Elements(kind graph.ElementKind) iter.Seq[graph.Element] {
	return func(yield func(graph.Element) bool) {
		for el := range j.Graph.Members(kind, j.Graph.Schema().Root(kind).Family()) {
			if j.Poll() != nil || !yield(el) {
				return
			}
		}
	}
}

// Count returns the number of vertices or of edges.
func (j *Job) Count(kind graph.ElementKind) int {
	return j.Graph.Count(j.Graph.Schema().Root(kind).Family())
}

// Warn notes something that the format cannot hold. A repeated warning counts once.
func (j *Job) Warn(format string, args ...any) {
	if warning := fmt.Sprintf(format, args...); !slices.Contains(j.warnings, warning) {
		j.warnings = append(j.warnings, warning)
	}
}

// Warnings returns what Warn was told.
func (j *Job) Warnings() []string { return j.warnings }

// Beside asks for a further file in the same folder. It is written only if the
// whole export succeeds.
func (j *Job) Beside(name string, content []byte) { j.extras = append(j.extras, Extra{name, content}) }

// Extras returns what Beside was given.
func (j *Job) Extras() []Extra { return j.extras }

package gretl

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/tgdb/tgdb/source"
)

// A Step sums up all calls of one operation in the text of a script.
type Step struct {
	Operation string `json:"operation"`
	File      string `json:"file"`
	Line      int    `json:"line"`
	Depth     int    `json:"depth"` // how many operations enclosed its first call

	Calls   int `json:"calls"`
	Rounds  int `json:"rounds"`  // of a loop, with the last one that did nothing
	Matches int `json:"matches"` // what its query found
	Applied int `json:"applied"`
	Skipped int `json:"skipped"` // matches that an earlier one had spoilt

	Elapsed time.Duration `json:"elapsed_ns"` // with the operations inside it
}

// Progress tells where a run is.
type Progress struct {
	Operation, File string
	Line            int
	Round           int // of the innermost loop, from 1; 0 outside loops
	Applied         int // matches, in the whole run
}

const (
	progressInterval = 100 * time.Millisecond
	matchesPerPoll   = 256
	// roundsToBlame is the round from which a loop, and not one slow query, is taken for the reason of a time-out.
	roundsToBlame = 4
)

// A tracer follows which operations run and which of them change the graph.
type tracer struct {
	records map[*statement]*record
	order   []*record // by first call
	current *record
	depth   int
	loops   []*loop // the running ones, outermost first

	firings       int    // how many calls have changed the graph
	version       uint64 // of the target after the last of them
	applied       int
	lastReport    time.Time
	stopExplained bool
}

type record struct {
	Step
	statement *statement
	lastFired int // the tracer's firings after its last change
}

// A loop is a running Iteratively or NTimes.
type loop struct {
	*record
	round               int
	thisStart, previous int // the tracer's firings when this round and the one before began
}

// A call is a running operation.
type call struct {
	caller *record
	start  time.Time
}

func (x *Execution) begin(s *statement) call {
	r := x.records[s]
	if r == nil {
		r = &record{statement: s, Step: Step{Operation: s.name, File: s.text.Name, Line: s.line, Depth: x.depth}}
		x.records[s], x.order = r, append(x.order, r)
	}
	r.Calls++
	c := call{caller: x.current}
	x.current, x.version = r, x.target.Version()
	x.depth++
	if x.options.Trace {
		c.start = time.Now()
	}
	return c
}

// end credits a change of the graph to the innermost operation, which ends first.
func (x *Execution) end(c call) {
	if version := x.target.Version(); version != x.version {
		x.firings++
		x.version, x.current.lastFired = version, x.firings
	}
	if x.options.Trace {
		x.current.Elapsed += time.Since(c.start)
	}
	x.current = c.caller
	x.depth--
}

// tally counts one match of the running operation, and now and then polls.
func (x *Execution) tally(applied bool) error {
	r := x.current
	if r.Matches++; applied {
		r.Applied++
		x.applied++
	} else {
		r.Skipped++
	}
	if r.Matches%matchesPerPoll != 0 {
		return nil
	}
	return x.poll()
}

// tallyApplied counts matches of the running operation, all of which it has applied.
func (x *Execution) tallyApplied(n int) {
	x.current.Matches += n
	x.current.Applied += n
	x.applied += n
}

// poll reports progress, and fails once the context has ended.
func (x *Execution) poll() error {
	if x.options.Progress != nil && time.Since(x.lastReport) >= progressInterval {
		p := Progress{Operation: x.current.Operation, File: x.current.File, Line: x.current.Line, Applied: x.applied}
		if len(x.loops) > 0 {
			p.Round = x.loops[len(x.loops)-1].round
		}
		x.options.Progress(p)
		x.lastReport = time.Now()
	}
	return x.ctx.Err()
}

func (x *Execution) steps() []Step {
	var steps []Step
	for _, r := range x.order {
		if x.options.Trace && r.statement.traits&untraced == 0 {
			steps = append(steps, r.Step)
		}
	}
	return steps
}

// explainStop places the end of the context at the operation that kept a loop going, or else at
// the one that was running.
func (x *Execution) explainStop(running *statement, cause error) error {
	what := "stopped"
	switch {
	case errors.Is(x.ctx.Err(), context.DeadlineExceeded):
		what = "timed out"
	case errors.Is(cause, context.Canceled):
		what = "interrupted"
	}
	fault := running.errorf("%s in %s", what, running.name)
	longest := &loop{}
	for _, l := range x.loops {
		if l.round > longest.round {
			longest = l
		}
	}
	if longest.round >= roundsToBlame {
		fault = x.blame(longest, longest.previous, fmt.Sprintf("%s in round %d", what, longest.round))
	}
	fault.Err = errors.Join(cause, x.ctx.Err())
	return fault
}

// blame points at the operations that have changed the graph since a count of firings.
func (x *Execution) blame(l *loop, since int, event string) *source.Error {
	var fired []*statement
	for _, r := range x.order {
		if r.lastFired > since {
			fired = append(fired, r.statement)
		}
	}
	if fired == nil {
		return l.statement.errorf("%s of %s", event, l.Operation)
	}
	fault := fired[0].errorf("%s kept firing: %s of the %s", fired[0].name, event, l.statement)
	var others []string
	for _, s := range fired[1:] {
		others = append(others, s.String())
	}
	if others != nil {
		fault.Hint = "so did " + strings.Join(others, ", ")
	}
	return fault
}

package gretl

import (
	"fmt"

	"github.com/tgdb/tgdb/greql"
)

type iteratively struct{ body []*statement }

func parseIteratively(p *Parser) Operation { return iteratively{p.body()} }

// Apply counts the rounds that did something. A rule may match for ever without changing anything,
// so an unchanged graph ends the loop as well as a count of 0.
func (op iteratively) Apply(x *Execution) (int, error) {
	l := x.beginLoop()
	defer x.endLoop()
	for {
		before := x.target.Version()
		count, err := x.runRound(l, op.body)
		if err != nil || count == 0 || x.target.Version() == before {
			return l.round - 1, err
		}
		if limit := x.options.MaxRounds; limit > 0 && l.round > limit {
			fault := x.blame(l, l.thisStart, fmt.Sprintf("no end after %d rounds", limit))
			fault.Err = ErrMaxRounds
			return 0, fault
		}
	}
}

// beginLoop starts a loop. Queries keep their results from round to round until the outermost one ends.
func (x *Execution) beginLoop() *loop {
	if len(x.loops) == 0 {
		x.rounds = greql.NewRounds(x.target)
	}
	l := &loop{record: x.current, thisStart: x.firings}
	x.loops = append(x.loops, l)
	return l
}

func (x *Execution) endLoop() {
	if x.loops = x.loops[:len(x.loops)-1]; len(x.loops) == 0 {
		x.rounds.Close()
		x.rounds = nil
	}
}

func (x *Execution) runRound(l *loop, body []*statement) (int, error) {
	l.round++
	l.Rounds++
	l.previous, l.thisStart = l.thisStart, x.firings
	return x.runAll(body)
}

func (op iteratively) inner() []*statement { return op.body }

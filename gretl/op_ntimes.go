package gretl

type nTimes struct {
	limit int
	body  []*statement
}

func parseNTimes(p *Parser) Operation { return nTimes{p.Number("the number of rounds"), p.body()} }

// Apply counts all its rounds, also a last one that did nothing.
func (op nTimes) Apply(x *Execution) (int, error) {
	l := x.beginLoop()
	defer x.endLoop()
	for l.round < op.limit {
		if count, err := x.runRound(l, op.body); err != nil || count == 0 {
			return l.round, err
		}
	}
	return l.round, nil
}

func (op nTimes) inner() []*statement { return op.body }

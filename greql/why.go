package greql

import (
	"context"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/exec"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
)

// A Reason says why a query is not true.
type Reason struct {
	// At is the conjunct that is not true, which may be inside a helper. If that is a forall, the
	// hint says what is false in its body for the first culprit.
	At       *source.Error
	Culprits [][]Binding // the first few bindings that break that forall
	More     bool        // there are further ones
}

// A Binding is a variable with its value.
type Binding struct {
	Name  string
	Value graph.Value
}

// Why evaluates a program without locals, and says why it is not true. It returns nil if it is.
func (p *Program) Why(ctx context.Context, g *txn.Graph) (*Reason, error) {
	code, err := p.compile(g, exec.Justified, 0)
	if err != nil {
		return nil, err
	}
	found, err := code.Why(ctx, g)
	if found == nil || err != nil {
		return nil, err
	}
	r := &Reason{At: found.At, More: found.More}
	if found.Detail != nil {
		r.At.Hint = "for the first culprit, " + found.Detail.Message
	}
	for _, culprit := range found.Culprits {
		bindings := make([]Binding, len(culprit))
		for i, b := range culprit {
			bindings[i] = Binding(b)
		}
		r.Culprits = append(r.Culprits, bindings)
	}
	return r, nil
}

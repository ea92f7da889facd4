package greql

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/greql/internal/exec"
	"github.com/tgdb/tgdb/txn"
)

// A Plan is a step of an evaluation, with the steps inside it. The wording of steps is for people,
// and may change.
type Plan struct {
	Step  string        `json:"step"`
	Runs  int64         `json:"runs"`    // how often it began
	Rows  int64         `json:"rows"`    // what it gave in all its runs
	Time  time.Duration `json:"time_ns"` // of all its runs, with that of Steps
	Steps []*Plan       `json:"steps,omitempty"`
}

// Explain evaluates the program as Eval does, and also returns what each step did. Measuring takes
// time, and keeps the evaluation on one core.
func (p *Program) Explain(ctx context.Context, g *txn.Graph, locals ...graph.Value) (graph.Value, *Plan, error) {
	v, err := p.run(ctx, g, exec.Measured, nil, locals)
	if err != nil {
		return v, nil, err
	}
	return v, planOf(p.code[exec.Measured].Plan()), nil
}

func planOf(s *exec.Step) *Plan {
	p := &Plan{Step: s.Label, Runs: s.Runs, Rows: s.Rows, Time: s.Time}
	for _, inner := range s.Steps {
		if inner.HasRun() || !inner.Optional {
			p.Steps = append(p.Steps, planOf(inner))
		}
	}
	return p
}

// String returns the plan as a table with a line for each step.
func (p *Plan) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "%9s %10s %10s  %s\n", "runs", "rows", "ms", "step")
	p.write(&b, 0)
	return b.String()
}

func (p *Plan) write(b *strings.Builder, depth int) {
	fmt.Fprintf(b, "%9d %10d %10.3f  %s%s\n", p.Runs, p.Rows, p.Time.Seconds()*1000, strings.Repeat("  ", depth), p.Step)
	for _, inner := range p.Steps {
		inner.write(b, depth+1)
	}
}

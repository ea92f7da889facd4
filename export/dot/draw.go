package dot

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"strings"

	"github.com/tgdb/tgdb/export/internal/emit"
	"github.com/tgdb/tgdb/graph"
)

// Both count vertices and edges together.
const (
	maxLayered = 1500   // beyond this, a layout in layers takes minutes, and one by forces is used
	maxDrawn   = 50_000 // beyond this, no drawing is legible
)

// Draw returns a writer that has Graphviz make a picture in one of its own formats.
func Draw(format string) func(*emit.Job) error {
	return func(job *emit.Job) error {
		program, err := exec.LookPath("dot")
		if err != nil {
			return fmt.Errorf("%s is drawn by Graphviz, whose program dot is not on the PATH; install Graphviz, or export .dot",
				strings.ToUpper(format))
		}
		size := job.Count(graph.VertexElement) + job.Count(graph.EdgeElement)
		if size > maxDrawn {
			return fmt.Errorf("the graph has %d vertices and edges, more than the limit of %d for a drawing; export .dot or .graphml",
				size, maxDrawn)
		}
		var input, complaints bytes.Buffer
		if err := (&emit.Job{Context: job.Context, Graph: job.Graph}).Run(&input, Write); err != nil {
			return err
		}
		cmd := exec.CommandContext(job.Context, program, "-T"+format)
		if size > maxLayered {
			cmd.Args = append(cmd.Args, "-Ksfdp", "-Goverlap=scale", "-Goutputorder=edgesfirst")
		}
		cmd.Env = append(os.Environ(), "SOURCE_DATE_EPOCH=0") // keeps the time out of a PDF
		cmd.Stdin, cmd.Stdout, cmd.Stderr = &input, job.Out, &complaints
		err = cmd.Run()
		complaint, _, _ := strings.Cut(strings.TrimSpace(complaints.String()), "\n")
		switch {
		case job.Context.Err() != nil:
			return job.Context.Err()
		case err != nil:
			return fmt.Errorf("%s failed: %w", program, withComplaint(err, complaint))
		case complaint != "":
			job.Warn("dot: %.300s", complaint)
		}
		return nil
	}
}

func withComplaint(err error, complaint string) error {
	if complaint == "" {
		return err
	}
	return fmt.Errorf("%w: %.300s", err, complaint)
}

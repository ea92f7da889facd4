// Package shell reads queries, GReTL statements and dot commands from a
// terminal or a pipe, and runs them in a session on a store or a server.
package shell

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/backend"
	"github.com/tgdb/tgdb/internal/render"
)

// Options say how a shell runs.
type Options struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer

	Session tgdb.TransformOptions // the shell sets its writers and its progress
	Format  render.Format
	Timeout time.Duration // of each statement; 0 for none
	Quiet   bool          // print only results and errors
}

type shell struct {
	Options
	session  backend.Session
	attended bool // a person is typing
	progress *render.Progress

	maxRows    int // of a table; 0 for all
	timer      bool
	explaining bool
	reading    int // how many .read commands are running
}

// errQuit ends the shell without a fault.
var errQuit = errors.New("quit")

// Run runs a shell until its input ends. At a terminal it shows errors and goes
// on, and Ctrl-C cancels a statement. Otherwise it returns the first error.
func Run(ctx context.Context, store backend.Store, o Options) error {
	s := &shell{Options: o, attended: isTerminal(o.Stdin), progress: render.NewProgress(io.Discard)}
	if s.attended {
		s.maxRows = render.For(o.Stdout).MaxRows
	}
	settings := o.Session
	settings.Stdout, settings.Stderr = scriptOutput{s, o.Stdout}, scriptOutput{s, o.Stderr}
	settings.Progress = func(p gretl.Progress) {
		if show := s.progress.Script(); show != nil {
			show(p)
		}
	}
	var err error
	if s.session, err = store.NewSession(ctx, &settings); err != nil {
		return err
	}
	defer s.close()
	info, err := s.session.Info(ctx) // fails at once on what is no store
	switch {
	case err != nil:
	case s.attended:
		s.greet(ctx, info)
		err = s.attend(ctx)
	default:
		err = s.runStream(ctx)
	}
	if errors.Is(err, errQuit) {
		return nil
	}
	return err
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func (s *shell) close() {
	if s.session.Pending() {
		render.Warning(s.Stderr, "the open transaction was rolled back", s.style(s.Stderr))
	}
	_ = s.session.Close() // a store rolls back by itself what was never committed
}

// scriptOutput carries what SysOut and SysErr print.
type scriptOutput struct {
	shell *shell
	w     io.Writer
}

func (o scriptOutput) Write(text []byte) (int, error) {
	o.shell.progress.Clear()
	return render.SafeWriter(o.w).Write(text)
}

// style says how to print to w. It is asked each time, since a window's width changes.
func (s *shell) style(w io.Writer) render.Options {
	o := render.For(w)
	o.Color = o.Color && s.attended
	return o
}

// results says how to print a result.
func (s *shell) results() render.Options {
	o := s.style(s.Stdout)
	o.Format, o.MaxRows = s.Format, s.maxRows
	return o
}

// status is where the shell says what it did. Standard output holds only results.
func (s *shell) status() io.Writer {
	if s.Quiet {
		return io.Discard
	}
	return s.Stderr
}

func (s *shell) say(format string, args ...any) {
	fmt.Fprintln(s.status(), render.Safe(fmt.Sprintf(format, args...)))
}

func (s *shell) warn(message string) {
	s.progress.Clear()
	render.Warning(s.status(), message, s.style(s.Stderr))
}

// runAll runs inputs up to the first that fails.
func (s *shell) runAll(ctx context.Context, inputs []input) error {
	for _, in := range inputs {
		if err := s.run(ctx, in); err != nil {
			return err
		}
	}
	return nil
}

func (s *shell) run(ctx context.Context, in input) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if s.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.Timeout)
		defer cancel()
	}
	s.progress = render.NewProgress(s.status())
	start := time.Now()
	var err error
	switch {
	case in.kind == commandInput:
		err = s.runCommand(ctx, in.text)
	case in.kind == statementInput:
		err = s.runStatement(ctx, in)
	case in.kind == explainInput || s.explaining:
		err = s.session.Explain(ctx, s.Stdout, in.text, s.results())
	default:
		err = s.session.Query(ctx, s.Stdout, in.text, s.results())
	}
	s.progress.Clear()
	if word := strings.ToLower(strings.TrimSpace(in.text.Content)); err != nil && in.kind == queryInput {
		if _, found := findCommand("." + word); found {
			return render.WithHint(err, "the command is ."+word+", with a dot")
		}
	}
	if s.timer && in.kind != commandInput && err == nil {
		fmt.Fprintln(s.Stderr, "Time:", render.Duration(time.Since(start)))
	}
	if errors.Is(err, context.DeadlineExceeded) && in.kind != commandInput {
		return render.WithHint(err, fmt.Sprintf("--timeout is %v; the statement changed nothing", s.Timeout))
	}
	return err
}

func (s *shell) runStatement(ctx context.Context, in input) error {
	script, err := gretl.Parse(in.text, gretl.Files{})
	if err != nil {
		return err
	}
	for _, warning := range script.Warnings() {
		s.warn(warning)
	}
	if words := leadingWords(in.text.Content, 4); !in.whole && !isChange(words) {
		err := s.session.Define(ctx, script)
		if s.progress.Clear(); err == nil && words[0] == "Assert" && s.attended {
			s.say("The assertion holds.")
		}
		return err
	}
	report, err := s.session.Transform(ctx, script)
	if s.progress.Clear(); err != nil {
		return err
	}
	return render.Report(s.status(), report, s.style(s.Stderr))
}

// isChange tells by its first words whether a statement may change the graph.
func isChange(words []string) bool {
	switch words[0] {
	case "transformation", "import", "Assert", "SysOut", "SysErr", "PrintGraph", "AddSourceGraph":
		return false
	}
	defines := strings.HasPrefix(words[1], ":") || words[1] == "(" && words[3] == ":="
	return !defines
}

// leadingWords returns the first n tokens that are no comments, and "" for those that are missing.
func leadingWords(text string, n int) []string {
	words := make([]string, n)
	i := 0
	for _, t := range greql.Tokens(text) {
		if t.Kind != greql.TokenComment && i < n {
			words[i] = text[t.Start:t.End]
			i++
		}
	}
	return words
}

func (s *shell) graphName(flag string) string { return cmp.Or(flag, s.session.Graph()) }

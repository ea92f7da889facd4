package shell

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/source"
)

// A prompter asks a person for the next input. Its errors include io.EOF, and
// errAbandoned for Ctrl-C.
type prompter func(ctx context.Context) (string, error)

var errAbandoned = errors.New("the input was abandoned")

func (s *shell) greet(ctx context.Context, info *tgdb.Info) {
	if i := slices.IndexFunc(info.Graphs, func(g tgdb.GraphInfo) bool { return g.Name == s.session.Graph() }); i >= 0 {
		g := info.Graphs[i]
		s.say("%s: graph %s has %s and %s.", info.Path, g.Name,
			render.Count(g.Vertices, "vertex", "vertices"), render.Count(g.Edges, "edge", "edges"))
	} else if err := s.session.Use(ctx, s.session.Graph()); err != nil {
		s.warn(err.Error() + "; .graphs lists them, and .use picks one")
	}
	s.say(`Type a query, ".schema" for the classes, or ".help".`)
}

// attend serves a person at a terminal.
func (s *shell) attend(ctx context.Context) error {
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	defer signal.Stop(interrupts)
	ask := s.newPrompter(ctx, interrupts)
	for {
		typed, err := ask(ctx)
		switch {
		case errors.Is(err, errAbandoned):
			continue
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		inputs, _ := s.splitTyped(typed)
		switch err = s.runInterruptibly(ctx, inputs, interrupts); {
		case errors.Is(err, errQuit), ctx.Err() != nil:
			return err
		case err != nil:
			render.Error(s.Stderr, hintAtCommand(err, typed), s.style(s.Stderr))
		}
	}
}

func (s *shell) newPrompter(ctx context.Context, interrupts <-chan os.Signal) prompter {
	if s.Stdin == os.Stdin && s.Stdout == os.Stdout && isTerminal(s.Stdout) && isTerminal(s.Stderr) && os.Getenv("TERM") != "dumb" {
		return newEditor(ctx, s).read
	}
	return s.plainPrompter(ctx, interrupts)
}

func (s *shell) splitTyped(typed string) (inputs []input, complete bool) {
	return splitText(&source.Text{Name: "input", Content: typed}, s.Session.Dialect)
}

func (s *shell) runInterruptibly(ctx context.Context, inputs []input, interrupts <-chan os.Signal) error {
	select {
	case <-interrupts: // from before these inputs
	default:
	}
	ctx, cancel := context.WithCancel(ctx)
	interrupted := make(chan bool)
	go func() {
		select {
		case <-interrupts:
			cancel()
			interrupted <- true
		case <-ctx.Done():
			interrupted <- false
		}
	}()
	err := s.runAll(ctx, inputs)
	if cancel(); <-interrupted {
		fmt.Fprintln(s.Stderr) // after the terminal's own ^C
	}
	return err
}

// hintAtCommand helps those who leave out a command's dot.
func hintAtCommand(err error, typed string) error {
	name := "." + strings.TrimSuffix(leadingWords(typed, 1)[0], ";")
	fault := render.Describe(err)
	if _, found := findCommand(name); !found || fault.Line != 1 || fault.Column > len(name)+1 {
		return err
	}
	fault.Hint = "commands start with a dot: " + name
	return fault
}

// prompt names the graph unless it is the default one, and has a star in a transaction.
func (s *shell) prompt(p palette) string {
	name := "tgdb"
	if graph := s.session.Graph(); graph != tgdb.DefaultGraph {
		name += ":" + render.Safe(graph)
	}
	if s.session.Pending() {
		return p.paint(pendingColor, name+"*>") + " "
	}
	return p.paint(promptColor, name+">") + " "
}

// plainPrompter leaves editing to the terminal, where the editor cannot draw.
func (s *shell) plainPrompter(ctx context.Context, interrupts <-chan os.Signal) prompter {
	lines := newLineReader(ctx, s.Stdin, nil)
	var next <-chan outcome // a read outlasts Ctrl-C
	return func(context.Context) (string, error) {
		fmt.Fprint(s.Stderr, s.prompt(false))
		for typed := ""; ; fmt.Fprint(s.Stderr, " ...> ") {
			if next == nil {
				next = inBackground(lines.next)
			}
			select {
			case <-interrupts:
				fmt.Fprintln(s.Stderr)
				return "", errAbandoned
			case line := <-next:
				next, typed = nil, typed+line.text
				if _, complete := s.splitTyped(typed); complete || line.err != nil {
					return typed, line.err
				}
				typed += "\n"
			}
		}
	}
}

type outcome struct {
	text string
	err  error
}

// inBackground starts a read that cannot be interrupted, so that the caller need not wait for it.
func inBackground(read func() (string, error)) <-chan outcome {
	done := make(chan outcome, 1)
	go func() {
		var o outcome
		o.text, o.err = read()
		done <- o
	}()
	return done
}

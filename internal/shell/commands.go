package shell

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/source"
)

// A command is a line that starts with a dot.
type command struct {
	name     string
	operands string
	help     string
	min, max int // how many words follow; max may be many
	run      func(s *shell, ctx context.Context, args []string) error
	complete func(c *completer, prefix string) []candidate // its operands; may be nil
}

const many = -1

// commands lists the dot commands, in the order of .help.
func commands() []command {
	onOff := oneOf("on", "off")
	return []command{
		{".help", "[NAME]", "this list, or help on a function or an operation", 0, 1, (*shell).help, (*completer).topics},
		{".schema", "[CLASS]", "the graph's classes, or all about one", 0, 1, (*shell).schema, (*completer).allClasses},
		{".graphs", "", "the store's graphs", 0, 0, (*shell).graphs, nil},
		{".use", "GRAPH", "work on another graph", 1, 1, (*shell).use, (*completer).graphs},
		{".begin", "", "open a transaction", 0, 0, (*shell).begin, nil},
		{".commit", "", "make its changes durable", 0, 0, (*shell).commit, nil},
		{".rollback", "", "drop its changes", 0, 0, (*shell).rollback, nil},
		{".undo", "", "take back the latest commit", 0, 0, (*shell).undo, nil},
		{".import", "FILE... [FLAG]...", "read XMI, GXL or TG into a graph", 1, many, (*shell).importFiles, (*completer).files},
		{".export", "FILE [FLAG]...", "write the graph to a file", 1, many, (*shell).exportFile, (*completer).files},
		{".read", "FILE", "run a script, or a file of shell input", 1, 1, (*shell).read, (*completer).files},
		{".mode", "[FORMAT]", "print as table, json, jsonl or csv", 0, 1, (*shell).mode, oneOf("table", "json", "jsonl", "csv")},
		{".maxrows", "[N|all]", "how many rows a table shows", 0, 1, (*shell).setMaxRows, oneOf("all")},
		{".timer", "[on|off]", "print each statement's time", 0, 1, (*shell).setTimer, onOff},
		{".explain", "QUERY|on|off", "show a query's plan, with rows and times", 0, 1, (*shell).setExplaining, onOff},
		{".quit", "", "leave; so do .exit and Ctrl-D", 0, 0, func(*shell, context.Context, []string) error { return errQuit }, nil},
	}
}

func (c command) usage() string { return strings.TrimSpace(c.name + " " + c.operands) }

func findCommand(name string) (command, bool) {
	if name == ".exit" {
		name = ".quit"
	}
	all := commands()
	if i := slices.IndexFunc(all, func(c command) bool { return c.name == name }); i >= 0 {
		return all[i], true
	}
	return command{}, false
}

func commandNames() (names []string) {
	for _, c := range commands() {
		names = append(names, c.name)
	}
	return names
}

// A misuseError is a wrong operand. runCommand gives it a place.
type misuseError struct{ message, hint string }

func (e *misuseError) Error() string { return e.message }

func misuse(format string, args ...any) error {
	return &misuseError{message: fmt.Sprintf(format, args...)}
}

// unknown refuses a name, and suggests the nearest.
func unknown(what, name string, known []string) error {
	fault := (&source.Error{}).Suggest(name, known)
	return &misuseError{fmt.Sprintf("there is no %s %s", what, name), fault.Hint}
}

func (s *shell) runCommand(ctx context.Context, line *source.Text) error {
	start := strings.IndexByte(line.Content, '.')
	words, err := splitWords(strings.TrimSuffix(strings.TrimSpace(line.Content), ";"))
	if err != nil {
		return line.Errorf(start, "%w", err)
	}
	c, found := findCommand(words[0])
	if !found {
		fault := line.Errorf(start, "there is no command %s", words[0])
		fault.Hint = ".help lists the commands"
		return fault.Suggest(words[0], commandNames())
	}
	switch args := words[1:]; {
	case len(args) < c.min:
		err = misuse("%s is missing", strings.TrimSuffix(strings.Fields(c.operands)[0], "..."))
	case c.max != many && len(args) > c.max:
		err = misuse("unexpected %q", args[c.max])
	default:
		err = c.run(s, ctx, args)
	}
	if wrong, ok := errors.AsType[*misuseError](err); ok {
		fault := line.Errorf(start+len(words[0])+1, "%s", wrong.message)
		if fault.Hint = wrong.hint; fault.Hint == "" {
			fault.Hint = "usage: " + c.usage()
		}
		return fault
	}
	return err
}

// splitWords cuts at white space outside quotes, up to a // comment. A
// backslash is an ordinary character, as paths on Windows need.
func splitWords(line string) ([]string, error) {
	var words []string
	var word strings.Builder
	var quote rune
	inWord := false
	for i, r := range line + " " {
		switch {
		case quote != 0 && r == quote:
			quote = 0
		case quote != 0:
			word.WriteRune(r)
		case r == '"' || r == '\'':
			quote, inWord = r, true
		case !inWord && strings.HasPrefix(line[i:], "// "):
			return words, nil
		case !unicode.IsSpace(r):
			word.WriteRune(r)
			inWord = true
		case inWord:
			words, inWord = append(words, word.String()), false
			word.Reset()
		}
	}
	if quote != 0 {
		return nil, errors.New("a quote is not closed")
	}
	return words, nil
}

// expandHome replaces a leading ~ as a system's shell would.
func expandHome(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	return path
}

func (s *shell) graphs(ctx context.Context, _ []string) error {
	info, err := s.session.Info(ctx)
	if err != nil {
		return err
	}
	var rows [][]any
	for _, g := range info.Graphs {
		rows = append(rows, []any{g.Name, g.Schema, g.Vertices, g.Edges, g.Name == s.session.Graph()})
	}
	return render.Rows(s.Stdout, []string{"graph", "schema", "vertices", "edges", "in use"}, rows, s.results())
}

func (s *shell) use(ctx context.Context, args []string) error { return s.session.Use(ctx, args[0]) }

func (s *shell) begin(ctx context.Context, _ []string) error { return s.session.Begin(ctx) }

func (s *shell) commit(ctx context.Context, _ []string) error {
	err := s.session.Commit(ctx)
	if err == nil {
		s.say("Committed.")
	}
	return err
}

func (s *shell) rollback(ctx context.Context, _ []string) error {
	err := s.session.Rollback(ctx)
	if err == nil {
		s.say("Rolled back.")
	}
	return err
}

func (s *shell) undo(ctx context.Context, _ []string) error {
	undone, err := s.session.Undo(ctx)
	if err == nil {
		s.say("Undone: %s", undone.Command)
	}
	return err
}

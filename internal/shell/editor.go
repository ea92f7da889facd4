package shell

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/reeflective/readline"
	"github.com/reeflective/readline/inputrc"
	"golang.org/x/term"
)

// editor is the line editor, set up for the shell. It works on the process's own terminal.
type editor struct {
	*readline.Shell
	shell   *shell
	history *history
	palette palette
}

func newEditor(ctx context.Context, s *shell) *editor {
	e := &editor{
		Shell: readline.NewShell(inputrc.WithApp("tgdb")), shell: s,
		history: loadHistory(historyPath()), palette: palette(s.style(s.Stdout).Color),
	}
	e.History.Add("history", e.history)
	e.Prompt.Primary(func() string { return s.prompt(e.palette) })
	e.SyntaxHighlighter = func(line []rune) string { return e.palette.highlight(string(line)) }
	e.Completer = func(line []rune, cursor int) readline.Completions { return e.complete(ctx, string(line[:cursor])) }
	e.AcceptMultiline = func(line []rune) bool {
		_, complete := s.splitTyped(string(line))
		return complete
	}
	for name, value := range map[string]any{
		"enable-bracketed-paste":       true,
		"menu-complete-display-prefix": true,
		"convert-meta":                 false, // these three let text beyond ASCII through
		"input-meta":                   true,
		"output-meta":                  true,
		"comment-begin":                "//",
		"completion-selection-style":   "\x1b[7m",
		// The probe waits for ever on a terminal that does not answer, and loses keys typed ahead.
		"cursor-position-probe": false,
	} {
		_ = e.Config.Set(name, value) // it only stores the value
	}
	e.bindKeys()
	return e
}

func (e *editor) bindKeys() {
	e.Keymap.Register(map[string]func(){"new-line": func() { e.Cursor().InsertAt('\n') }})
	for keys, action := range map[string]string{
		"\t":     "menu-complete",
		"\x1b\r": "new-line",
		"\x1b[A": "up-line-or-history", "\x1bOA": "up-line-or-history",
		"\x1b[B": "down-line-or-history", "\x1bOB": "down-line-or-history",
	} {
		for _, keymap := range []string{"emacs", "vi-insert"} {
			_ = e.Config.Bind(keymap, keys, action, false) // it only stores the binding
		}
	}
}

func (e *editor) read(ctx context.Context) (string, error) {
	if e.history.failure != nil {
		e.shell.warn(e.history.failure.Error())
		e.history.failure = nil
	}
	keyboard := int(os.Stdin.Fd())
	cooked, err := term.GetState(keyboard)
	if err != nil {
		return "", err
	}
	restoreOutput, err := filterOutput(bool(e.palette))
	if err != nil {
		return "", err
	}
	defer restoreOutput()
	select {
	case line := <-inBackground(e.Readline):
		if errors.Is(line.err, readline.ErrInterrupt) {
			return "", errAbandoned
		}
		return line.text, line.err
	case <-ctx.Done(): // Readline cannot be stopped, so this does its cleaning up.
		fmt.Print("\x1b[?2004l\r\n")
		return "", errors.Join(ctx.Err(), term.Restore(keyboard, cooked))
	}
}

func (e *editor) complete(ctx context.Context, before string) readline.Completions {
	word, candidates := complete(ctx, e.shell.session, before)
	// The editor takes an empty prefix for "back to the last space", so it gets one more character.
	_, size := utf8.DecodeLastRuneInString(strings.TrimSuffix(before, word))
	lead := ""
	if word == "" {
		lead = before[len(before)-size:]
	}
	var values []readline.Completion
	for _, c := range candidates {
		values = append(values, readline.Completion{Value: lead + c.text, Display: c.text, Tag: c.group})
	}
	completions := readline.CompleteRaw(values)
	completions.PREFIX = lead + word
	return completions
}

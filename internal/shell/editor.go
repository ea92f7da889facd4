package shell

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/jedib0t/go-pretty/v6/text"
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
		"usage-hint-always":            true,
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
	e.Keymap.Register(map[string]func(){
		"new-line": func() { e.Cursor().InsertAt('\n') },
		// The editor's own moves the cursor by a character's width, which is not always one.
		"self-insert": func() {
			e.History.SkipSave()
			e.Cursor().InsertAt(e.Keys.Caller()...)
		},
	})
	e.addSearch()
	for _, keymap := range []string{"emacs", "vi-insert"} {
		binds := e.Config.Binds[keymap]
		// Text beyond ASCII needs no binding, and these would let Escape and other controls into the input.
		maps.DeleteFunc(binds, func(keys string, bind inputrc.Bind) bool {
			return bind.Action == "self-insert" && (keys < " " || keys > "~")
		})
		for keys, action := range map[string]string{
			`\C-i`: "menu-complete", `\C-r`: searchCommand, `\e\r`: "new-line", `\e[3~`: "delete-char",
			`\e[A`: "up-line-or-history", `\eOA`: "up-line-or-history",
			`\e[B`: "down-line-or-history", `\eOB`: "down-line-or-history",
		} {
			// A leading Escape has a second spelling, whose binding would win.
			delete(binds, inputrc.Unescape(strings.Replace(keys, `\e`, `\M-`, 1)))
			binds[inputrc.Unescape(keys)] = inputrc.Bind{Action: action}
		}
	}
}

func (e *editor) read(ctx context.Context) (string, error) {
	if e.history.failure != nil {
		e.shell.warn(e.history.failure.Error())
		e.history.failure = nil
	}
	if !e.Keymap.IsEmacs() {
		e.Keymap.SetMain("vi-insert") // the editor would stay in the mode in which the last input ended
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
	width, height, _ := term.GetSize(int(os.Stdin.Fd()))
	shown := fitMenu(candidates, cmp.Or(width, 80), cmp.Or(height, 24)-strings.Count(before, "\n"))
	var values []readline.Completion
	for _, c := range shown {
		values = append(values, readline.Completion{Value: lead + c.text, Display: c.text, Tag: c.group})
	}
	completions := readline.CompleteRaw(values)
	completions.PREFIX = lead + word
	if rest := len(candidates) - len(shown); rest > 0 {
		return completions.Usage("%d more; type a further letter", rest)
	}
	return completions
}

// fitMenu drops the candidates that would push the input off the screen. The
// last one stays, so that all that are shown start alike no further than all do.
func fitMenu(sorted []candidate, width, height int) []candidate {
	const gap, otherRows = 2, 4 // the input, perhaps wrapped, and the count of the rest
	widest, groups := 0, map[string]bool{}
	for _, c := range sorted {
		widest, groups[c.group] = max(widest, text.StringWidthWithoutEscSequences(c.text)), true
	}
	rows := height - otherRows - 2*len(groups) // each has a heading, and a last row that is not full
	room := max(rows*max(width/(widest+gap)-1, 1), 2)
	if len(sorted) <= room {
		return sorted
	}
	return append(sorted[:room-1:room-1], sorted[len(sorted)-1])
}

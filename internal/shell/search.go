package shell

import (
	"slices"
	"strings"

	"github.com/tgdb/tgdb/internal/render"
)

// A search goes back through the history as letters are typed, as Ctrl-R does
// in bash. The editor's own takes a regular expression, which "count(" is not.
type search struct {
	entries []string
	wanted  []rune
	at      int // the entry that is shown; len(entries) for none
	failed  bool
	typed   []rune // the input that the search has replaced
}

// find shows the latest entry before end that has the wanted text, in any case, and is not skip.
func (s *search) find(end int, skip string) {
	wanted := strings.ToLower(string(s.wanted))
	s.failed = true
	for i, entry := range slices.Backward(s.entries[:min(end, len(s.entries))]) {
		if entry != skip && strings.Contains(strings.ToLower(entry), wanted) {
			s.at, s.failed = i, false
			return
		}
	}
}

func (s *search) shown() string {
	if s.at == len(s.entries) {
		return string(s.typed)
	}
	return s.entries[s.at]
}

// take handles one of the editor's commands, and reports whether it belongs to the search.
func (s *search) take(command string, keys []rune) bool {
	switch command {
	case "self-insert":
		s.wanted = append(s.wanted, keys...)
		s.find(s.at+1, "")
	case "backward-delete-char":
		s.wanted = s.wanted[:max(len(s.wanted)-1, 0)]
		s.find(len(s.entries), "")
	case searchCommand:
		s.find(s.at, s.shown())
	default:
		return false
	}
	return true
}

func (s *search) hint() string {
	if s.failed {
		return "search (no match): " + render.Safe(string(s.wanted))
	}
	return "search: " + render.Safe(string(s.wanted))
}

const searchCommand = "search-history"

// addSearch puts the search in front of every command. One that the search does
// not take ends it, and then works on the entry that was found.
func (e *editor) addSearch() {
	var s *search
	commands := e.Keymap.Commands()
	commands[searchCommand] = func() {
		entries := e.history.entries
		s = &search{entries: entries, at: len(entries), typed: slices.Clone(*e.Line())}
	}
	for name, command := range commands {
		commands[name] = func() {
			switch {
			case s == nil:
				command()
			case s.take(name, e.Keys.Caller()):
				e.replaceInput(s.shown())
			case name == "abort":
				e.replaceInput(string(s.typed))
				s = nil
			default:
				s = nil
				command()
			}
		}
	}
	e.Hint.SetProvider(func([]rune, int) []rune {
		if s == nil {
			return nil
		}
		return []rune(s.hint())
	})
}

func (e *editor) replaceInput(text string) {
	e.Line().Set([]rune(text)...)
	e.Cursor().Set(e.Line().Len())
}

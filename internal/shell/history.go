package shell

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/tgdb/tgdb/storage"
)

// maxHistory is how many entries outlast a shell.
const maxHistory = 2000

// history is the editor's list of earlier inputs. Its file has one a line, in
// quotes, and several shells can append to it at once.
type history struct {
	path    string // empty if nothing is saved
	entries []string
	failure error // of the file, not yet reported
}

// historyPath is $TGDB_HISTORY, which may be empty, or else a file in the home folder.
func historyPath() string {
	if path, set := os.LookupEnv("TGDB_HISTORY"); set {
		return path
	}
	if home, err := os.UserHomeDir(); err == nil {
		return filepath.Join(home, ".tgdb_history")
	}
	return ""
}

func loadHistory(path string) *history {
	h := &history{path: path}
	content, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		h.giveUp(err)
	}
	for line := range strings.Lines(string(content)) {
		if entry, err := strconv.Unquote(strings.TrimSpace(line)); err == nil {
			h.entries = append(h.entries, entry)
		}
	}
	// Cutting only at twice the size makes it rare, since it could lose another shell's entry.
	if len(h.entries) > 2*maxHistory {
		h.entries = h.entries[len(h.entries)-maxHistory:]
		h.giveUp(storage.WriteAtomically(path, func(w io.Writer) error { return writeEntries(w, h.entries...) }))
	}
	return h
}

func writeEntries(w io.Writer, entries ...string) error {
	for _, entry := range entries {
		if _, err := fmt.Fprintf(w, "%q\n", entry); err != nil {
			return err
		}
	}
	return nil
}

// giveUp stops saving after an error.
func (h *history) giveUp(err error) {
	if err != nil {
		h.path, h.failure = "", fmt.Errorf("the history is not saved: %w", err)
	}
}

// Write adds an entry.
func (h *history) Write(entry string) (int, error) {
	entry = strings.TrimSpace(entry)
	if h.entries = append(h.entries, entry); h.path != "" {
		file, err := os.OpenFile(h.path, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
		if err == nil {
			err = errors.Join(writeEntries(file, entry), file.Close())
		}
		h.giveUp(err)
	}
	return len(h.entries), nil
}

// GetLine returns an entry, the oldest for 0.
func (h *history) GetLine(i int) (string, error) {
	if i < 0 || i >= len(h.entries) {
		return "", errors.New("there is no such entry")
	}
	return h.entries[i], nil
}

func (h *history) Len() int  { return len(h.entries) }
func (h *history) Dump() any { return h.entries }

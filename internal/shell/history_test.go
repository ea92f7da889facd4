package shell

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestHistoryLasts(t *testing.T) {
	path := filepath.Join(t.TempDir(), "history")
	first, second := loadHistory(path), loadHistory(path)
	entries := []string{"from v: V\nreport \"é\" end", strings.Repeat("long ", 20_000) + "line", ".quit"}
	for i, h := range []*history{first, second, first} {
		if _, err := h.Write(entries[i]); err != nil || h.failure != nil {
			t.Fatal(err, h.failure)
		}
	}
	if got := loadHistory(path).entries; !slices.Equal(got, entries) {
		t.Errorf("got %.50q", got)
	}
}

func TestHistoryIsCutAndSurvivesDamage(t *testing.T) {
	path := filepath.Join(t.TempDir(), "history")
	if err := os.WriteFile(path, []byte(strings.Repeat("\"old\"\n", 3*maxHistory)+"\"torn\n\"new\"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	loadHistory(path)
	if h := loadHistory(path); h.Len() != maxHistory || h.entries[maxHistory-1] != "new" {
		t.Errorf("got %d entries, the last %q", h.Len(), h.entries[h.Len()-1])
	}
}

func TestHistoryWithoutAFileStillWorks(t *testing.T) {
	h := loadHistory(filepath.Join(t.TempDir(), "no", "folder"))
	if n, err := h.Write("1"); n != 1 || err != nil || h.failure == nil {
		t.Errorf("got %d, %v, and the failure %v", n, err, h.failure)
	}
}

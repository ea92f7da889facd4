package storage

import (
	"strings"
	"testing"
	"time"
	"unicode/utf8"
)

func logOf(t *testing.T, f *File) []Commit {
	t.Helper()
	s := snapshot(t, f)
	defer s.Release()
	log, err := s.Log()
	noError(t, err)
	return log
}

func commitAs(t *testing.T, f *File, c Commit, value string) {
	t.Helper()
	w, err := f.Begin(background)
	noError(t, err)
	w.Put(Key{}, []byte(value))
	noError(t, w.Commit(c))
}

func TestTheLogListsCommitsAndUndos(t *testing.T) {
	f, noon := create(t), time.Unix(1_700_000_000, 5)
	commitAs(t, f, Commit{Time: noon, Command: "first", Created: 3}, "a")
	commitAs(t, f, Commit{Time: noon, Command: "no change"}, "a")
	commitAs(t, f, Commit{Time: noon, Command: "second", Created: 1, Changed: 2, Deleted: 4}, "b")
	undone, err := f.Undo(background, Commit{Time: noon, Command: "undo"})
	noError(t, err)
	want := []Commit{
		{Number: 1, Time: noon, Command: "first", Created: 3, Undoable: true},
		{Number: 2, Time: noon, Command: "second", Created: 1, Changed: 2, Deleted: 4},
		{Number: 3, Time: noon, Command: "undo", Created: 4, Changed: 2, Deleted: 1, Undoes: 2},
	}
	if log := logOf(t, f); len(log) != 3 || [3]Commit(log) != [3]Commit(want) || undone != want[1] {
		t.Errorf("got %+v, having undone %+v", log, undone)
	}
}

func TestALongCommandIsCutBetweenCharacters(t *testing.T) {
	f := create(t)
	commitAs(t, f, Commit{Command: strings.Repeat("ä", 2000)}, "a")
	if c := logOf(t, f)[0]; len(c.Command) > 1000 || !utf8.ValidString(c.Command) || time.Since(c.Time) > time.Hour {
		t.Errorf("got %+v", c)
	}
}

func TestUndoReachesItsStatedDepth(t *testing.T) {
	f := create(t)
	for i := range 15 {
		commitAs(t, f, Commit{}, strings.Repeat("x", i*3000))
	}
	for i := range 10 {
		_, err := f.Undo(background, Commit{})
		noError(t, err)
		wantContents(t, current(t, f), contents{{}: strings.Repeat("x", (13-i)*3000)})
	}
	_, err := f.Undo(background, Commit{})
	wantError(t, err, ErrNothingToUndo)
}

func TestUndoLeavesLastingRecords(t *testing.T) {
	f, counter := create(t), Key{Table: 1}
	for _, value := range []string{"1", "2"} {
		commit(t, f, func(w *Writer) {
			w.Put(Key{}, []byte(value))
			w.PutLasting(counter, []byte(value))
		})
	}
	_, err := f.Undo(background, Commit{})
	noError(t, err)
	wantContents(t, current(t, f), contents{{}: "1", counter: "2"})
}

func TestACommitLeavesUndoWhenItLeavesTheLog(t *testing.T) {
	f := create(t)
	commitAs(t, f, Commit{}, "first")
	for range LogLength / 2 {
		commitAs(t, f, Commit{}, "soon undone")
		_, err := f.Undo(background, Commit{})
		noError(t, err)
	}
	_, err := f.Undo(background, Commit{})
	wantError(t, err, ErrNothingToUndo)
	if log := logOf(t, f); len(log) != LogLength || log[0].Number != 2 {
		t.Errorf("the log has %d entries, from %d on", len(log), log[0].Number)
	}
}

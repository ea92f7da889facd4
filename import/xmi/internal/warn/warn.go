// Package warn gathers an import's warnings, so that one that arises many times is given once, and
// an attempt that is started over leaves none behind.
package warn

import (
	"fmt"
	"strings"

	"github.com/tgdb/tgdb/import/internal/load"
)

// Log holds warnings back. The zero Log is empty and ready.
type Log struct {
	entries  []*entry
	byFormat map[string]*entry
}

type entry struct {
	file    *load.File
	offset  int64
	message string
	more    int
}

// Add records a warning. Of those with the same format, all but the first are only counted.
func (l *Log) Add(file *load.File, offset int64, format string, args ...any) {
	if e := l.byFormat[format]; e != nil {
		e.more++
		return
	}
	if l.byFormat == nil {
		l.byFormat = map[string]*entry{}
	}
	e := &entry{file: file, offset: offset, message: fmt.Sprintf(format, args...)}
	l.entries = append(l.entries, e)
	l.byFormat[format] = e
}

// Report hands the warnings to the job, which refuses the first if it is strict.
func (l *Log) Report(job *load.Job) error {
	for _, e := range l.entries {
		message := e.message
		if e.more > 0 {
			message += fmt.Sprintf(" (and %d more like it)", e.more)
		}
		if err := job.Warn(e.file, e.offset, "%s", message); err != nil {
			return err
		}
	}
	return nil
}

// List joins names for a message, and counts those after the first few.
func List(names []string) string {
	const shown = 8
	if len(names) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
	}
	return strings.Join(names, ", ")
}

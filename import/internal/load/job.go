// Package load is what the readers of all formats share: the files of an
// import, its warnings and progress, and the graph being built.
package load

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
)

// maxWarnings is how many warnings are kept; the rest are counted.
const maxWarnings = 100

// EdgeClass names a class of a metamodel whose objects are edges, and the
// references that give their ends.
type EdgeClass struct{ Class, From, To string }

// Settings are what the caller of an import decides.
type Settings struct {
	Tx       *txn.Tx
	Graph    string
	Strict   bool
	FS       fs.FS // nil for the machine's files
	MaxBytes int64 // of one unpacked file; 0 for no limit
	Progress func(done, total int64)
}

// Job is one import. Its methods belong to the goroutine that runs it.
type Job struct {
	Context     context.Context
	Inputs      []*File
	Schemas     []*File
	EdgeClasses []EdgeClass

	settings Settings
	files    []*File // every file met so far
	builder  *txn.Builder
	metadata map[string][]byte
	warnings []*source.Error
	dropped  int
}

// NewJob returns a job without files. It must be closed.
func NewJob(ctx context.Context, settings Settings) *Job {
	return &Job{Context: ctx, settings: settings, metadata: map[string][]byte{}}
}

// Close releases the job's files.
func (j *Job) Close() {
	for _, f := range j.files {
		f.release()
	}
}

// Build starts the graph. A second call discards what the first one built.
func (j *Job) Build(s *graph.Schema) (*txn.Builder, error) {
	var err error
	j.builder, err = j.settings.Tx.Build(j.settings.Graph, s)
	return j.builder, err
}

// SetMetadata keeps a blob with the finished graph.
func (j *Job) SetMetadata(key string, value []byte) { j.metadata[key] = value }

// Finish completes the graph.
func (j *Job) Finish() (*txn.Graph, error) {
	if j.builder == nil {
		return nil, errors.New("the files hold no graph")
	}
	g, err := j.builder.Finish(j.Context)
	for key, value := range j.metadata {
		if err == nil {
			err = g.SetMetadata(key, value)
		}
	}
	return g, err
}

// Warn notes something that was guessed or left out; a negative offset means
// the whole file. A strict import gets an error, which ends it.
func (j *Job) Warn(f *File, offset int64, format string, args ...any) error {
	if len(j.warnings) == maxWarnings {
		j.dropped++
		return nil
	}
	warning := f.Errorf(offset, format, args...)
	if j.settings.Strict {
		warning.Hint = "without --strict this is only a warning"
		return warning
	}
	j.warnings = append(j.warnings, warning)
	return nil
}

// Warnings returns the first warnings, and then one that counts the rest.
func (j *Job) Warnings() []*source.Error {
	if j.dropped == 0 {
		return j.warnings
	}
	return append(j.warnings, &source.Error{Message: fmt.Sprintf("%d more warnings are not shown", j.dropped)})
}

// Poll reports progress, and returns an error once the context has ended.
func (j *Job) Poll() error {
	if j.settings.Progress != nil {
		var done, total int64
		for _, f := range j.Inputs {
			done += min(f.furthest.Load(), f.size)
			total += f.size
		}
		j.settings.Progress(done, total)
	}
	return j.Context.Err()
}

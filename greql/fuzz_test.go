package greql

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tgdb/tgdb/source"
)

// FuzzQuery demands that any text is refused with a place or evaluated, and that the planner changes no result.
func FuzzQuery(f *testing.F) {
	for _, file := range must(filepath.Glob("testdata/*.txt")) {
		for line := range strings.Lines(string(must(os.ReadFile(file)))) {
			if strings.Contains(line, "V") && !strings.Contains(line, " in 1]") {
				f.Add(line)
			}
		}
	}
	g := workshop(f)
	f.Fuzz(func(t *testing.T, text string) {
		Tokens(text)
		QueryEnd(text, 0)
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		run := func(noOptimize bool) (string, error) {
			q, err := Parse(&source.Text{Content: text}, Dialect(len(text)%2))
			if err != nil {
				return "", err
			}
			v, err := NewEnv(&Options{NoOptimize: noOptimize, MemoryLimit: 8 << 20}).Prepare(q).Eval(ctx, g)
			return string(v.AppendString(nil, 1<<16)), err
		}
		want, refusal := run(true)
		got, err := run(false)
		if ctx.Err() != nil {
			t.Skip("it takes too long")
		}
		for _, err := range []error{refusal, err} {
			if fault, ok := errors.AsType[*source.Error](err); err != nil && (!ok || fault.Line == 0) {
				t.Errorf("an error without a place: %v", err)
			}
		}
		if refusal == nil && (err != nil || got != want) {
			t.Errorf("got %s, %v; want %s", got, err, want)
		}
	})
}

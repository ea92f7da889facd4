package differential

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/gretl"
)

func TestScripts(t *testing.T) {
	runCampaigns(t, checkScript,
		campaign{name: "small", sort: "scriptCase", vertices: 12, budget: 1000, worlds: 24, cases: 30},
		campaign{name: "medium", sort: "scriptCase", vertices: 100, budget: 2000, worlds: 5, cases: 16},
		campaign{name: "large", sort: "scriptCase", vertices: 2000, budget: 3000, worlds: 1, cases: 8})
}

// maxRounds ends the scripts whose rules never stop enabling one another.
const maxRounds = 12

// A transcript is what a script has printed, and how it has left the graph.
type transcript struct{ printed, ending string }

// transform runs a script. Running out of rounds counts as an ending like any other, so the graph
// is exported before the rollback.
func (s *stage) transform(ctx context.Context, script *gretl.Script, noOptimize bool) (transcript, error) {
	tx := s.begin()
	defer tx.Rollback()
	var printed, ending strings.Builder
	export := func() { s.must(tx.Export(s.Context(), &ending, &tgdb.ExportOptions{Format: "tg"})) }
	report, err := tx.Transform(ctx, &tgdb.TransformOptions{
		Dialect: s.world.dialect, NoOptimize: noOptimize, MaxRounds: maxRounds, Stdout: &printed,
		BeforeRollback: func(error) { export() },
	}, script)
	if err == nil {
		export()
		fmt.Fprintln(&ending, "count:", report.Count)
	}
	return transcript{printed.String(), ending.String()}, ignoring(gretl.ErrMaxRounds, err)
}

func checkScript(s *stage, text string) verdict {
	script, err := tgdb.ParseScript("script", text)
	if err != nil {
		s.Fatalf("the grammar gives what is no script: %v\n%s", err, text)
	}
	want, wantErr := within(s, patience, func(ctx context.Context) (transcript, error) { return s.transform(ctx, script, true) })
	if errors.Is(wantErr, context.DeadlineExceeded) {
		return verdict{skipped: wantErr}
	}
	got, err := within(s, hung, func(ctx context.Context) (transcript, error) { return s.transform(ctx, script, false) })
	// Up to the plain run's failure, if any, both must print the same.
	if !strings.HasPrefix(got.printed, want.printed) || wantErr == nil && got.printed != want.printed {
		return differs("the outputs differ %s\nplain: %v\noptimised: %v", firstDifference(want.printed, got.printed), wantErr, err)
	}
	if v, ok := judgeErrors(wantErr, err); ok {
		return v
	}
	if got.ending != want.ending {
		return differs("the exports differ %s", firstDifference(want.ending, got.ending))
	}
	return verdict{idle: strings.HasSuffix(want.ending, "count: 0\n")}
}

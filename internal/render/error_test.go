package render

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/storage"
)

// faultAt returns an error at the sign § of a text.
func faultAt(text, format string, args ...any) *source.Error {
	return (&source.Text{Name: "f", Content: strings.Replace(text, "§", "", 1)}).Errorf(strings.Index(text, "§"), format, args...)
}

func TestErrors(t *testing.T) {
	for _, c := range []struct {
		err  error
		exit int
		want string
	}{
		{errors.New("plain \x1b[2J"), 1, `
error: plain \u001b[2J`},
		{WithHint(fmt.Errorf("s: %w", storage.ErrLocked), "wait"), 4, "\nerror: s: " + storage.ErrLocked.Error() + "\nhint: wait"},
		{faultAt("a\n\t界\a §Konst", "no class").Suggest("Konst", []string{"Const"}), 1, `
error: f:2:5: no class
 2 |     界\u0007 Konst
   |              ^
hint: did you mean Const?`},
		{faultAt("1 +§", "%w", context.Canceled), 130, `
error: f:1:4: interrupted
 1 | 1 +
   |    ^`},
		{faultAt(strings.Repeat("a", 5000)+"§"+strings.Repeat("b", 5000), "long"), 1, `
error: f:1:5001: long
 1 | …aaaaaaaaaaaaaaaaaaaaaaabbbbbbbbbb…
   |                         ^`},
		{fmt.Errorf("the verifier: %w", &gretl.AssertionError{
			Assert: faultAt("§Assert <== ok()", "assertion failed"), Cause: faultAt("ok() := §v > 1", "v > 1 is false"),
			Culprits: [][]gretl.Binding{{{Name: "v", Text: "1"}, {Name: "w", Text: "v2: Const"}}}, More: true,
		}), 3, `
error: f:1:1: the verifier: assertion failed
 1 | Assert <== ok()
   | ^
cause: f:1:9: v > 1 is false
 1 | ok() := v > 1
   |         ^
culprit: v = 1, w = v2: Const
and more`},
	} {
		wire, err := json.Marshal(Describe(c.err))
		received := &Fault{}
		if err := errors.Join(err, json.Unmarshal(wire, received)); err != nil {
			t.Fatal(err)
		}
		for _, err := range []error{c.err, received} {
			var b strings.Builder
			Error(&b, err, Options{Width: 40})
			if want := c.want[1:] + "\n"; b.String() != want || ExitCode(err) != c.exit {
				t.Errorf("a %T has exit %d and prints\n%s\nwant exit %d and\n%s", err, ExitCode(err), &b, c.exit, want)
			}
		}
	}
}

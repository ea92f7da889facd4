package testenv

import (
	"cmp"
	"flag"
	"os"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

// Property checks a property on some random cases, the same ones in every run. The long form
// checks twenty times as many, and new ones. RAPID_SEED and RAPID_CHECKS override both choices.
// Tests that call it must not run in parallel, as rapid takes its settings from flags.
func Property(t *testing.T, cases int, property func(*rapid.T)) {
	t.Helper()
	seed := "1"
	if Long() {
		cases, seed = 20*cases, "0"
	}
	for name, value := range map[string]string{
		"rapid.seed":       cmp.Or(os.Getenv("RAPID_SEED"), seed),
		"rapid.checks":     cmp.Or(os.Getenv("RAPID_CHECKS"), strconv.Itoa(cases)),
		"rapid.nofailfile": "true",
	} {
		if err := flag.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, property)
}

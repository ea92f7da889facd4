package shell

import (
	"regexp"
	"strings"
	"testing"
)

var colors = regexp.MustCompile(`\x1b\[[0-9;]*m`)

func TestAdapt(t *testing.T) {
	const drawing = "\x1b[2Bé\x1b[1;31ma\x1b[0m\x1b[7mb\x1b[0m\x1b[3A\x1b[?25h\x1b[0 q"
	for colored, want := range map[bool]string{
		true:  "\x1bD\x1bDé\x1b[1;31ma\x1b[0m\x1b[7mb\x1b[0m\x1b[3A\x1b[?25h\x1b[0 q",
		false: "\x1bD\x1bDéa\x1b[7mb\x1b[0m\x1b[3A\x1b[?25h\x1b[0 q",
	} {
		var screen strings.Builder
		if adapt(&screen, strings.NewReader(drawing), colored); screen.String() != want {
			t.Errorf("colored %v: got %q", colored, screen.String())
		}
	}
}

func TestHighlight(t *testing.T) {
	got := palette(true).highlight(`Delete <== count(V{A}) + x.end + "s" // c`)
	got = regexp.MustCompile(`\x1b\[(\d+)m(.*?)\x1b\[0m`).ReplaceAllString(got, "<$1 $2>")
	if want := `<32 Delete> <== <35 count>(<32 V>{<36 A>}) + x.end + <33 "s"> <2 // c>`; got != want {
		t.Errorf("got %s", got)
	}
}

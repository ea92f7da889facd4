package differential

import (
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A grammar gives the productions of each sort. The top of testdata/grammar.txt describes its form.
type grammar map[string][]*production

type production struct {
	weight int
	wide   bool // its cost grows with the graph
	finite bool // no recursion can be reached from it
	texts  []string
	holes  []hole // one after each text but the last
}

type hole struct {
	mark    string // one of + * ^ < =, or none
	label   string
	declare string // the sort of the variable that it declares
	glue    string // what stands between that variable and sort
	sort    string
}

func (h hole) isVariable() bool { return h.mark == "^" || h.mark == "<" || h.mark == "=" }
func (h hole) expands() bool    { return h.sort != "" && !h.isVariable() }

func readGrammar(t *testing.T) grammar {
	productionForm := regexp.MustCompile(`^\t(\d+)(\*?) ?(.*)$`)
	holeForm := regexp.MustCompile(`^([+*^<=]?)(?:([^/]+)/(\w+)(: | := |\(\) := )?|(\w)$)?(\w*)$`)
	g, sort := grammar{}, ""
	for i, line := range strings.Split(readFile(t, "testdata/grammar.txt"), "\n") {
		fields := productionForm.FindStringSubmatch(line)
		if fields == nil {
			if line != "" && line[0] != '#' {
				sort = line
			}
			continue
		}
		p := &production{wide: fields[2] != ""}
		p.weight, _ = strconv.Atoi(fields[1])
		for j, piece := range strings.Split(strings.ReplaceAll(fields[3], `\n`, "\n"), "`") {
			if j%2 == 0 {
				p.texts = append(p.texts, piece)
			} else if h := holeForm.FindStringSubmatch(piece); h != nil {
				p.holes = append(p.holes, hole{h[1], h[2] + h[5], h[3], h[4], h[6]})
			} else {
				t.Fatalf("grammar.txt:%d: %q is no hole", i+1, piece)
			}
		}
		g[sort] = append(g[sort], p)
	}
	for g.markFinite(t) {
	}
	return g
}

// markFinite marks the productions whose holes have only finite ones, and reports whether it found any.
func (g grammar) markFinite(t *testing.T) (found bool) {
	recursive := func(h hole) bool {
		if h.expands() && g[h.sort] == nil {
			t.Fatalf("grammar.txt has no sort %s", h.sort)
		}
		return h.expands() && slices.ContainsFunc(g[h.sort], func(p *production) bool { return !p.finite })
	}
	for _, productions := range g {
		for _, p := range productions {
			if !p.finite && !slices.ContainsFunc(p.holes, recursive) {
				p.finite, found = true, true
			}
		}
	}
	return found
}

func readFile(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

package optimiser

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/source"
)

const diamond = `
	entry: start
	  c = Cond x
	then: c.true
	  j = Jmp
	join: j c.false
	  p = Phi 1 y
	  r = Return start p`

// replace changes the edge whose XMI has a part, or drops it if the new part is empty.
func (p *program) replace(old, part string) {
	i := slices.IndexFunc(p.edges, func(edge string) bool { return strings.Contains(edge, old) })
	if p.edges[i] = strings.Replace(p.edges[i], old, part, 1); part == "" {
		p.edges = slices.Delete(p.edges, i, i+1)
	}
}

func TestEachCheckNamesItsCulprit(t *testing.T) {
	checks := []string{
		"hasOneStart", "hasOneEnd", "blocksAreNoOperands", "nodesAreInOneBlock",
		"constantsAreInStartBlock", "phisMatchTheirBlocks", "noBlockIsEmpty", "noNodeIsIsolated",
	}
	untested := slices.Clone(checks)
	for _, c := range []struct {
		check, culprit string // the culprit by its xmi:id
		damage         func(*program)
	}{
		{"hasOneStart", "second", func(p *program) { p.node("Start", "second", "") }},
		{"hasOneEnd", "second", func(p *program) { p.node("End", "second", "") }},
		{"hasOneEnd", "second", func(p *program) { p.enter("EndBlock", "second", []string{"r"}) }},
		{"blocksAreNoOperands", "then", func(p *program) { p.replace(`"j" target="then" position="-1"`, `"j" target="then" position="0"`) }},
		{"nodesAreInOneBlock", "j", func(p *program) { p.edge("Dataflow", "j", "entry", -1) }},
		{"nodesAreInOneBlock", "y", func(p *program) { p.replace(`"y" target="startBlock"`, "") }},
		{"constantsAreInStartBlock", "const1", func(p *program) { p.replace(`"const1" target="startBlock"`, `"const1" target="then"`) }},
		{"phisMatchTheirBlocks", "p", func(p *program) { p.replace(`"p" target="y"`, "") }},
		{"phisMatchTheirBlocks", "p", func(p *program) { p.replace(`target="y" position="1"`, `target="y" position="0"`) }},
		{"phisMatchTheirBlocks", "p", func(p *program) { p.replace(`target="c" position="1"`, `target="c" position="2"`) }},
		{"noBlockIsEmpty", "empty", func(p *program) { p.enter("Block", "empty", []string{"j"}) }},
		{"noNodeIsIsolated", "endBlock", func(p *program) {
			p.replace(`"endBlock" target="r"`, "")
			p.replace(`"end" target="endBlock"`, `"end" target="join"`)
		}},
	} {
		untested = slices.DeleteFunc(untested, func(check string) bool { return check == c.check })
		t.Run(c.check, func(t *testing.T) {
			p := assemble(diamond)
			c.damage(p)
			s := load(t, p.write(t))
			failure, failed := errors.AsType[*gretl.AssertionError](s.try(ours(t, verifier)))
			if !failed {
				t.Fatal("the verifier does not object")
			}
			culprit := s.query(`getVertex("` + c.culprit + `")`)
			if !slices.ContainsFunc(slices.Concat(failure.Culprits...), func(b gretl.Binding) bool { return strings.HasPrefix(b.Text, culprit) }) {
				t.Errorf("%s is not among the culprits of %v", culprit, failure)
			}
			if broken := s.brokenChecks(checks); !slices.Equal(broken, []string{c.check}) {
				t.Errorf("the graph breaks %q", broken)
			}
			if _, failed := errors.AsType[*gretl.AssertionError](s.askThePapersVerifier()); !failed {
				t.Error("the paper's verifier does not object")
			}
		})
	}
	if len(untested) > 0 {
		t.Errorf("nothing breaks %q", untested)
	}
}

// brokenChecks evaluates the verifier's helpers one by one.
func (s subject) brokenChecks(checks []string) (broken []string) {
	text, err := source.ReadFile(ours(s.t, verifier))
	s.must(err)
	definitions, _, _ := strings.Cut(text.Content, "Assert <==")
	for _, check := range checks {
		script, err := gretl.Parse(&source.Text{Content: definitions + "Assert <== " + check + "();"}, nil)
		s.must(err)
		if gretl.Verify(s.t.Context(), s.tx, s.options, script) != nil {
			broken = append(broken, check)
		}
	}
	return broken
}

func TestAMissingStartFailsTheVerifier(t *testing.T) {
	p := assemble(diamond)
	load(t, p.write(t)).run(verifier)
	p.vertices[1] = strings.Replace(p.vertices[1], "firm:Start ", "firm:Jmp ", 1)
	if err := load(t, p.write(t)).try(ours(t, verifier)); err == nil || !strings.Contains(err.Error(), "V{Start, StartBlock}") {
		t.Errorf("the verifier says %v", err)
	}
}

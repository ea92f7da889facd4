package main

import (
	"fmt"
	"os"
	"strconv"
	"strings"
)

var (
	folding1K   = program{"folding", 1000}
	folding100K = program{"folding", 100_000}
	folding1M   = program{"folding", 1_000_000}
	deep10K     = program{"deep", 10_000}
	deep100K    = program{"deep", 100_000}
	mixed100K   = program{"mixed", 100_000}
)

const folding = "constant-folding"

// measureFirm times import and transformation of 100,000 vertices.
func (b *bench) measureFirm() error {
	if err := b.generate(folding100K, deep10K, deep100K, mixed100K); err != nil {
		return err
	}
	transformations := []transformation{
		{folding100K, folding, false}, {deep10K, folding, false}, {deep100K, folding, false},
		{folding100K, "instruction-selection", false}, {folding100K, folding, true}, {mixed100K, folding, true},
	}
	jobs := []job{{command: []string{"gzip", "-6", "-c", b.file(folding100K, "xmi")}, discard: true}, b.importing(folding100K)}
	for _, t := range transformations {
		jobs = append(jobs, b.transforming(t))
	}
	s, err := measure(b.runs, jobs...)
	if err != nil {
		return err
	}
	if err := b.checkResults(transformations...); err != nil {
		return err
	}
	yardstick, imported, paper, shallow, deep, selected, own, mixed := s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7]
	inYardsticks := func(work string, s sample, bound float64) { b.atMost(work, s, s.over(yardstick), bound, " yardsticks") }

	printTargetHeader()
	printRow("The yardstick: `gzip -6` of the XMI of `folding 100000`", formatTime(yardstick.time), "", "", "")
	inYardsticks("The paper's folding, `folding 100000`", paper, 3)
	b.memoryAtMost(paper, 400)
	inYardsticks("The paper's folding, `deep 100000`", deep, 6)
	b.atMost("against `deep 10000`", shallow, deep.over(shallow), 13, " times")
	inYardsticks("The paper's instruction selection, `folding 100000`", selected, 3)
	inYardsticks("Our folding, `folding 100000`", own, 6)
	inYardsticks("Our folding, `mixed 100000`", mixed, 10)
	inYardsticks("Import, `folding 100000`", imported, 4)

	store, err := fileSize(b.file(folding100K, "tgdb"))
	if err != nil {
		return err
	}
	xmi, err := fileSize(b.file(folding100K, "xmi"))
	if err == nil {
		b.atMost("size of its store", sample{}, 100*float64(store)/float64(xmi), 60, "% of the XMI")
	}
	return err
}

// measureLarge times how work grows from 100,000 vertices to a million, and that small work does not.
func (b *bench) measureLarge() error {
	if err := b.generate(folding1K, folding100K, folding1M); err != nil {
		return err
	}
	large := transformation{folding1M, folding, false}
	s, err := measure(min(b.runs, 3),
		b.importing(folding100K), b.importing(folding1M), b.transforming(transformation{folding100K, folding, false}), b.transforming(large))
	if err != nil {
		return err
	}
	if err := b.checkResults(large); err != nil {
		return err
	}
	printTargetHeader()
	b.atMost("Import, `folding 1000000`", s[1], s[1].over(s[0]), 13, " times `folding 100000`")
	b.memoryAtMost(s[1], 1000)
	b.atMost("The paper's folding, `folding 1000000`", s[3], s[3].over(s[2]), 13, " times `folding 100000`")
	if err := b.measurePointQuery(); err != nil {
		return err
	}
	return b.measurePointCommit()
}

// shortRuns is how many more runs a job of some milliseconds gets.
const shortRuns = 20

// middleOf returns the id of the middle vertex of a class.
func (b *bench) middleOf(p program, class string) (string, error) {
	return b.ask(p, fmt.Sprintf("let all := V{%s} in id(all[quotient(count(all), 2)])", class))
}

func (b *bench) ask(p program, query string) (string, error) {
	answer, err := output(b.tgdb("query", b.file(p, "tgdb"), "--format", "json", query)...)
	return strings.TrimSpace(answer), err
}

func (b *bench) measurePointQuery() error {
	var jobs []job
	for _, p := range []program{folding1K, folding1M} {
		id, err := b.middleOf(p, "Add")
		if err != nil {
			return err
		}
		jobs = append(jobs, job{command: b.tgdb("query", b.file(p, "tgdb"), "--format", "json", "let v := getVertex("+id+") in tup(v, v <->)")})
	}
	s, err := measure(shortRuns*b.runs, jobs...)
	if err != nil {
		return err
	}
	for _, answer := range s {
		if !strings.Contains(answer.output, `"type":"Add"`) || !strings.Contains(answer.output, `Block"`) {
			return fmt.Errorf("an Add and its Block were expected, not %s", answer.output)
		}
	}
	b.atMost("A vertex and its neighbours, of 1,000,000", s[1], s[1].over(s[0]), 1.5, " times that of 1,000")
	b.memoryAtMost(s[1], 40)
	return nil
}

func (b *bench) measurePointCommit() error {
	id, err := b.middleOf(folding1M, "Const")
	if err != nil {
		return err
	}
	runs, vertex, script := shortRuns*b.runs, "getVertex("+id+")", b.path("increment.gretl")
	text := "MatchReplace ('$' | value = '$.value + 1') <== set(" + vertex + ");\n"
	if err := os.WriteFile(script, []byte(text), 0o666); err != nil {
		return err
	}
	before, err := b.ask(folding1M, vertex+".value + "+strconv.Itoa(runs))
	if err != nil {
		return err
	}
	s, err := measure(runs,
		job{command: []string{b.path("bareput"), b.path("bare.db")}},
		job{command: b.tgdb("transform", b.file(folding1M, "tgdb"), script)})
	if err != nil {
		return err
	}
	if after, err := b.ask(folding1M, vertex+".value"); err != nil {
		return err
	} else if after != before {
		return fmt.Errorf("%d increments left %s, not %s", runs, after, before)
	}
	b.atMost("Committing one attribute there", s[1], s[1].over(s[0]), 3, " times a bare bbolt commit")
	return nil
}

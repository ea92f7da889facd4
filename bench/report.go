package main

import (
	"fmt"
	"strings"
	"time"
)

// The report is Markdown, printed a row at a time as the results come.

func printHeader(titles ...string) {
	fmt.Println()
	printRow(titles...)
	fmt.Println(strings.Repeat("|---", len(titles)) + "|")
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func printTargetHeader() { printHeader("Work", "Time", "Measured", "Target", "Met") }

// atMost prints a figure beside its upper bound.
func (b *bench) atMost(work string, s sample, figure, bound float64, unit string) {
	printRow(work, formatTime(s.time), formatFigure(figure)+unit, fmt.Sprint(bound), b.verdict(figure <= bound))
}

func (b *bench) memoryAtMost(s sample, megabytes float64) {
	if s.memory == 0 {
		printRow("its peak memory", "", "not measured on this system", "", "")
		return
	}
	b.atMost("its peak memory", sample{}, float64(s.memory)/1e6, megabytes, " MB")
}

func (b *bench) verdict(met bool) string {
	if met {
		return "yes"
	}
	b.missed++
	return "**no**"
}

func formatTime(d time.Duration) string {
	if d == 0 {
		return ""
	}
	return formatFigure(d.Seconds()*1000) + " ms"
}

func formatFigure(f float64) string {
	switch {
	case f < 10:
		return fmt.Sprintf("%.2f", f)
	case f < 100:
		return fmt.Sprintf("%.1f", f)
	default:
		return fmt.Sprintf("%.0f", f)
	}
}

package main

import (
	"context"
	"fmt"
	"io"
	"strings"
)

func helpCommand() *command {
	return &command{
		name: "help", operands: "[COMMAND]", max: 1,
		summary:  "Describe a command",
		examples: []string{"tgdb help transform"},
		setup: noFlags(func(_ context.Context, c *call) error {
			if len(c.args) == 0 {
				writeOverview(c.stdout)
				return nil
			}
			cmd, err := findCommand(c.args[0])
			if err == nil {
				cmd.writeHelp(c.stdout)
			}
			return err
		}),
	}
}

func writeOverview(w io.Writer) {
	fmt.Fprint(w, `tgdb is a graph database with the languages GReQL and GReTL.

Usage:
  tgdb COMMAND [ARGUMENTS] [FLAGS]
  tgdb STORE                          the same as: tgdb shell STORE

Commands:
`)
	for _, cmd := range commands() {
		fmt.Fprintf(w, "  %-11s %s\n", cmd.name, cmd.summary)
	}
	fmt.Fprint(w, `
Example:
  tgdb import model.tgdb model.xmi
  tgdb query model.tgdb 'count(V)'

Exit codes:
  0 done, 1 failed, 2 wrong usage, 3 an assertion failed, 4 the store is in use,
  5 the store is damaged or is no store, 130 interrupted

Start with "tgdb demo". "tgdb help COMMAND" gives flags and examples.
`)
}

func (cmd *command) writeHelp(w io.Writer) {
	const width = 100
	flags, _ := cmd.flags(newCall(streams{}))
	fmt.Fprintf(w, "%s.\n\nUsage:\n  %s [FLAGS]\n\n", cmd.summary, cmd.usage())
	if cmd.details != "" {
		fmt.Fprintf(w, "%s\n\n", cmd.details)
	}
	const switchNotation = "[=true|false]" // pflag's, after each switch
	usages := strings.ReplaceAll(flags.FlagUsagesWrapped(width), switchNotation, strings.Repeat(" ", len(switchNotation)))
	fmt.Fprintf(w, "Flags:\n%s\nExamples:\n", usages)
	for _, example := range cmd.examples {
		fmt.Fprintf(w, "  %s\n", example)
	}
}

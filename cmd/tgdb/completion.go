package main

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tgdb/tgdb/export"
)

func completionCommand() *command {
	return &command{
		name: "completion", operands: "[bash|zsh|fish|powershell]", max: 1,
		summary: "Print a script that completes commands and flags",
		details: "Without an argument, the script is for bash.",
		examples: []string{
			"source <(tgdb completion bash)",
			"source <(tgdb completion zsh)",
			"tgdb completion fish | source",
			"tgdb completion powershell | Out-String | Invoke-Expression",
		},
		setup: noFlags(func(_ context.Context, c *call) error {
			switch shell := append(c.args, "bash")[0]; shell {
			case "bash":
				writeBashCompletion(c.stdout)
			case "zsh":
				fmt.Fprintln(c.stdout, "autoload -Uz compinit bashcompinit\n(( $+functions[compdef] )) || compinit\nbashcompinit")
				writeBashCompletion(c.stdout)
			case "fish":
				writeFishCompletion(c.stdout)
			case "powershell":
				writePowerShellCompletion(c.stdout)
			default:
				return usageError("there is no completion for %q", shell)
			}
			return nil
		}),
	}
}

func commandNames() string {
	var names []string
	for _, cmd := range commands() {
		names = append(names, cmd.name)
	}
	return strings.Join(names, " ")
}

func (cmd *command) visitFlags(visit func(*pflag.Flag)) {
	flags, _ := cmd.flags(newCall(streams{}))
	flags.VisitAll(visit)
}

func (cmd *command) flagNames() string {
	names := "--help"
	cmd.visitFlags(func(f *pflag.Flag) { names += " --" + f.Name })
	return names
}

// choices returns the values that a flag takes, if they are few.
func (cmd *command) choices(flag string) string {
	switch {
	case flag == "format" && cmd.name == "export":
		return strings.Join(export.Formats(), " ")
	case flag == "format":
		return "table json jsonl csv"
	case flag == "dialect":
		return "paper jgralab8"
	}
	return ""
}

func writeBashCompletion(w io.Writer) {
	fmt.Fprintf(w, `_tgdb() {
  local word=${COMP_WORDS[COMP_CWORD]} choices=
  case "$COMP_CWORD ${COMP_WORDS[1]} ${COMP_WORDS[COMP_CWORD-1]} $word" in
    "1 "*|"2 help "*) choices="%s" ;;
    "2 completion "*) choices="bash zsh fish powershell" ;;
`, commandNames())
	for _, cmd := range commands() {
		cmd.visitFlags(func(f *pflag.Flag) {
			if choices := cmd.choices(f.Name); choices != "" {
				fmt.Fprintf(w, "    *\" %s --%s \"*) choices=%q ;;\n", cmd.name, f.Name, choices)
			}
		})
		fmt.Fprintf(w, "    *\" %s \"*\" -\"*) choices=%q ;;\n", cmd.name, cmd.flagNames())
	}
	fmt.Fprint(w, `  esac
  COMPREPLY=($(compgen -W "$choices" -- "$word"))
}
complete -o default -F _tgdb tgdb
`)
}

func writeFishCompletion(w io.Writer) {
	quote := strings.NewReplacer(`\`, `\\`, `'`, `\'`).Replace
	for _, cmd := range commands() {
		fmt.Fprintf(w, "complete -c tgdb -n __fish_use_subcommand -a %s -d '%s'\n", cmd.name, quote(cmd.summary))
		cmd.visitFlags(func(f *pflag.Flag) {
			_, usage := pflag.UnquoteUsage(f)
			fmt.Fprintf(w, "complete -c tgdb -n '__fish_seen_subcommand_from %s' -l %s -d '%s'", cmd.name, f.Name, quote(usage))
			if choices := cmd.choices(f.Name); choices != "" {
				fmt.Fprintf(w, " -x -a '%s'", choices)
			} else if f.NoOptDefVal == "" {
				fmt.Fprint(w, " -r")
			}
			fmt.Fprintln(w)
		})
	}
}

func writePowerShellCompletion(w io.Writer) {
	fmt.Fprint(w, "Register-ArgumentCompleter -Native -CommandName tgdb -ScriptBlock {\n  param($word, $line)\n  $flags = @{\n")
	for _, cmd := range commands() {
		fmt.Fprintf(w, "    '%s' = '%s'\n", cmd.name, cmd.flagNames())
	}
	fmt.Fprint(w, `  }
  $given = @($line.CommandElements | Select-Object -Skip 1 | ForEach-Object { "$_" })
  $choices = @()
  if ($given.Count -le [int]($word -ne '')) { $choices = $flags.Keys }
  elseif ($word.StartsWith('-')) { $choices = $flags[$given[0]] -split ' ' }
  $choices | Where-Object { $_.StartsWith($word) } | Sort-Object
}
`)
}

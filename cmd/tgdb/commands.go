package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tgdb/tgdb/internal/remote"
	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/source"
)

// commands lists every command, in the order of the help text.
func commands() []*command {
	return []*command{
		demoCommand(),
		importCommand(),
		queryCommand(),
		transformCommand(),
		shellCommand(),
		serveCommand(),
		exportCommand(),
		infoCommand(),
		graphsCommand(),
		indexCommand(),
		verifierCommand(),
		logCommand(),
		undoCommand(),
		checkCommand(),
		backupCommand(),
		compactCommand(),
		completionCommand(),
		versionCommand(),
		helpCommand(),
	}
}

// A command is one word of the command line, with its help and its flags.
type command struct {
	name     string
	operands string // as the usage line shows them
	summary  string
	details  string
	examples []string
	min, max int // how many operands; max may be many
	common   commonFlags

	// ownSignals leaves Ctrl-C, SIGTERM and --timeout to the action.
	ownSignals bool

	// setup declares the command's own flags, and returns what to run once
	// they are parsed.
	setup func(flags *pflag.FlagSet) action
}

const many = -1

type action func(ctx context.Context, c *call) error

// noFlags is the setup of a command without flags of its own.
func noFlags(act action) func(*pflag.FlagSet) action {
	return func(*pflag.FlagSet) action { return act }
}

func findCommand(name string) (*command, error) {
	var names []string
	for _, cmd := range commands() {
		if cmd.name == name {
			return cmd, nil
		}
		names = append(names, cmd.name)
	}
	return nil, &misuseError{
		message: fmt.Sprintf("there is no command or store %q", name),
		hint:    suggest(name, names, "") + `"tgdb help" lists the commands`,
	}
}

func dispatch(ctx context.Context, s streams, args []string) error {
	if len(args) == 0 {
		writeOverview(s.stderr)
		return exitStatus(render.ExitUsage)
	}
	name, rest := cutCommand(args)
	if name == "" {
		return &misuseError{message: "the command is missing", hint: `"tgdb help" lists the commands`}
	}
	cmd, err := findCommand(name)
	if err != nil && namesStore(name) {
		cmd, err = findCommand("shell")
		rest = args
	}
	if err != nil {
		return err
	}
	err = cmd.run(ctx, s, rest)
	if misuse, ok := errors.AsType[*misuseError](err); ok && !strings.Contains(misuse.hint, "tgdb help") {
		misuse.hint += fmt.Sprintf(`usage: %s; "tgdb help %s" says more`, cmd.usage(), cmd.name)
	}
	return err
}

// cutCommand takes out the first word that is neither a flag nor a flag's
// value. It returns "" if there is none.
func cutCommand(args []string) (name string, rest []string) {
	for i := 0; i < len(args); i++ {
		switch arg := args[i]; {
		case arg == "-h" || arg == "--help":
			return "help", args[i+1:]
		case arg == "--version":
			return "version", args[i+1:]
		case !strings.HasPrefix(arg, "-"):
			return arg, slices.Concat(args[:i], args[i+1:])
		case takesValue(arg):
			i++
		}
	}
	return "", nil
}

// takesValue reports whether a word is some command's flag that needs the next word.
func takesValue(word string) (takes bool) {
	for _, cmd := range commands() {
		flags, _ := cmd.flags(&call{})
		flags.VisitAll(func(f *pflag.Flag) {
			named := word == "--"+f.Name || f.Shorthand != "" && word == "-"+f.Shorthand
			takes = takes || named && f.NoOptDefVal == ""
		})
	}
	return takes
}

// namesStore tells a store from a misspelt command.
func namesStore(word string) bool {
	_, err := os.Stat(word)
	return err == nil || strings.ContainsAny(word, `./\`)
}

func (cmd *command) usage() string {
	return strings.TrimSpace("tgdb " + cmd.name + " " + cmd.operands)
}

// takesURL reports whether the command does all its work through [call.store].
func (cmd *command) takesURL() bool {
	return slices.Contains([]string{"query", "transform", "shell", "import", "export", "info", "log", "undo", "backup"}, cmd.name)
}

// flags returns all of the command's flags, bound to c, and its action.
func (cmd *command) flags(c *call) (*pflag.FlagSet, action) {
	flags := pflag.NewFlagSet(cmd.name, pflag.ContinueOnError)
	flags.SortFlags = false
	flags.SetOutput(io.Discard)
	flags.Usage = func() {}
	act := cmd.setup(flags)
	c.declare(flags, cmd.common)
	if strings.HasPrefix(cmd.operands, "STORE") {
		c.declareWait(flags)
	}
	return flags, act
}

func (cmd *command) run(ctx context.Context, s streams, args []string) error {
	c := newCall(s)
	flags, act := cmd.flags(c)
	switch err := flags.Parse(args); {
	case errors.Is(err, pflag.ErrHelp):
		cmd.writeHelp(s.stdout)
		return nil
	case err != nil:
		return flagError(err, flags)
	}
	if err := refuseEmptyValues(flags); err != nil {
		return err
	}
	c.args = flags.Args()
	if len(c.args) < cmd.min {
		return usageError("%s is missing", strings.Trim(strings.Fields(cmd.operands)[len(c.args)], "."))
	}
	if cmd.max != many && len(c.args) > cmd.max {
		return usageError("unexpected argument %q", c.args[cmd.max])
	}
	if strings.HasPrefix(cmd.operands, "STORE") && remote.IsURL(c.args[0]) && !cmd.takesURL() {
		return usageError("%s works on a store's file, not on a server's URL", cmd.name)
	}
	if cmd.ownSignals {
		return act(ctx, c)
	}
	return c.interruptibly(ctx, act)
}

// A misuseError is a wrong command line.
type misuseError struct{ message, hint string }

func (e *misuseError) Error() string { return e.message }
func (e *misuseError) Hint() string  { return e.hint }
func (e *misuseError) ExitCode() int { return render.ExitUsage }

func usageError(format string, args ...any) error {
	return &misuseError{message: fmt.Sprintf(format, args...)}
}

func flagError(err error, flags *pflag.FlagSet) error {
	misuse := &misuseError{message: err.Error()}
	const dashHint = `put "--" before an argument that starts with a dash` + "\n"
	if _, ok := errors.AsType[*pflag.InvalidSyntaxError](err); ok {
		misuse.hint = dashHint
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		var names []string
		flags.VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
		if unknown.GetSpecifiedShortnames() == "" {
			misuse.hint = suggest(unknown.GetSpecifiedName(), names, "--")
		}
		if misuse.hint == "" && flags.Name() == "query" {
			misuse.hint = dashHint
		}
	}
	return misuse
}

// suggest returns a line that names the candidate nearest to name, or "".
func suggest(name string, candidates []string, prefix string) string {
	if nearest := source.Nearest(name, candidates); nearest != "" {
		return "did you mean " + prefix + nearest + "?\n"
	}
	return ""
}

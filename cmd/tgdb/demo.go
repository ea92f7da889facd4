package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/tgdb/tgdb/examples/firm"
	"github.com/tgdb/tgdb/internal/render"
)

func demoCommand() *command {
	return &command{
		name: "demo", operands: "[FOLDER]", max: 1,
		summary: "Import, query and optimise a small program, and watch a rollback",
		details: `The example's files and its store go into FOLDER, which must be new or empty, or
else into a temporary folder. They stay there, so that you can repeat each command.`,
		examples:   []string{"tgdb demo", "tgdb demo playground"},
		ownSignals: true,
		setup:      noFlags(runDemo),
	}
}

// A demoStep is a command line, with its exit code and what to say before it.
type demoStep struct {
	comment string
	args    []string
	exit    int
}

func demoSteps() []demoStep {
	const store = "firm.tgdb"
	constants := []string{"query", store, `from c: V{Const} report c.value as "constant", inDegree(c) as "users", hasType{StartBlock}(theElement(c -->{Dataflow})) as "in start block" end`}
	return []demoStep{
		{
			comment: "Import a C function in the compiler graph Firm. The metamodel firm.ecore lies beside it.\n" +
				"  size = 6 * 7; if (size > 40) y = (x + 1) + 2; else y = x - size; last = y; return y * size;",
			args: []string{"import", store, "program.xmi", "--replace"},
		},
		{comment: "Ask for its constants in GReQL.", args: constants},
		{
			comment: "Follow a regular path: all that the result is computed from.",
			args:    []string{"query", store, `from r: V{Return}, n: r -->{Dataflow}+ & {Binary} reportSet n end`},
		},
		{
			comment: "Fold the constants with a GReTL script, as one transaction.",
			args:    []string{"transform", store, "transforms/constant-folding.gretl"},
		},
		{comment: "The branch is gone, and the function returns (x + 3) * 42.", args: constants},
		{
			comment: "This script has a mistake: it moves the constants out of the start block. Its verifier objects.",
			args:    []string{"transform", store, "transforms/broken.gretl"},
			exit:    render.ExitAssertion,
		},
		{comment: "The graph is as it was before,", args: constants},
		{comment: "and the log has only the two good commits.", args: []string{"log", store}},
	}
}

func runDemo(ctx context.Context, c *call) error {
	folder, err := demoFolder(c.args)
	if err != nil {
		return err
	}
	if err := os.CopyFS(folder, firm.Files); err != nil {
		return err
	}
	if err := os.Chdir(folder); err != nil {
		return err
	}
	transcript := streams{c.stdin, c.stdout, c.stdout}
	render.Command(c.stdout, "The example's files are in a folder of their own.", commandLine("cd", folder), c.output)
	for _, step := range demoSteps() {
		fmt.Fprintln(c.stdout)
		render.Command(c.stdout, step.comment, commandLine("tgdb", step.args...), c.output)
		if exit := run(ctx, transcript, step.args); exit != step.exit {
			return &render.Fault{Message: fmt.Sprintf("this step of the demo ended with exit code %d, not %d", exit, step.exit), Exit: exit}
		} else if exit != render.ExitOK {
			fmt.Fprintf(c.stdout, "(exit code %d)\n", exit)
		}
	}
	_, err = fmt.Fprintf(c.stdout, "\nGo on with the shell or the explorer:\n  %s\n  %s\n",
		commandLine("tgdb", "shell", filepath.Join(folder, "firm.tgdb")), commandLine("tgdb", "serve", filepath.Join(folder, "firm.tgdb")))
	return err
}

// demoFolder returns the absolute path of a folder that has nothing to lose.
func demoFolder(args []string) (string, error) {
	if len(args) == 0 {
		folder, err := os.MkdirTemp("", "tgdb-demo-")
		if err != nil {
			return "", err
		}
		return filepath.Abs(folder)
	}
	if entries, _ := os.ReadDir(args[0]); len(entries) > 0 {
		return "", fmt.Errorf("the folder %s is not empty", args[0])
	}
	return filepath.Abs(args[0])
}

// commandLine quotes a command's arguments for a POSIX shell.
func commandLine(program string, args ...string) string {
	needsQuotes := regexp.MustCompile(`[^\w./-]`)
	for _, arg := range args {
		if needsQuotes.MatchString(arg) {
			arg = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
		program += " " + arg
	}
	return program
}

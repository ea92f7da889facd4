package shell

import (
	"context"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/source"
)

// maxReadDepth ends files that read each other.
const maxReadDepth = 16

func importFlags(o *tgdb.ImportOptions) *pflag.FlagSet {
	flags := pflag.NewFlagSet(".import", pflag.ContinueOnError)
	flags.StringVarP(&o.Graph, "graph", "g", "", "the `NAME` of the new graph; by default the one in use")
	flags.BoolVar(&o.Replace, "replace", false, "overwrite a graph of that name")
	flags.StringArrayVar(&o.Schemas, "schema", nil, "take the schema from `FILE`")
	flags.StringArrayVar(&o.EdgeClasses, "edge-class", nil, "an EClass whose objects are edges, as `CLASS:FROM:TO`")
	flags.BoolVar(&o.Strict, "strict", false, "refuse whatever would give a warning")
	return flags
}

func exportFlags(o *tgdb.ExportOptions) *pflag.FlagSet {
	flags := pflag.NewFlagSet(".export", pflag.ContinueOnError)
	flags.StringVarP(&o.Graph, "graph", "g", "", "the `NAME` of the graph; by default the one in use")
	flags.StringVar(&o.Format, "format", "", "the `FORMAT`, where the extension does not tell it")
	return flags
}

// parseFiles reads the flags and returns the paths between them.
func parseFiles(flags *pflag.FlagSet, args []string) ([]string, error) {
	flags.SetOutput(io.Discard)
	if err := flags.Parse(args); err != nil {
		return nil, &misuseError{err.Error(), ".help " + flags.Name() + " lists the flags"}
	}
	if flags.NArg() == 0 {
		return nil, misuse("FILE is missing")
	}
	return expandAll(flags.Args()), nil
}

func expandAll(paths []string) (expanded []string) {
	for _, path := range paths {
		expanded = append(expanded, expandHome(path))
	}
	return expanded
}

func (s *shell) importFiles(ctx context.Context, args []string) error {
	o := &tgdb.ImportOptions{Progress: s.progress.Bytes("importing")}
	files, err := parseFiles(importFlags(o), args)
	if err != nil {
		return err
	}
	o.Graph, o.Schemas = s.graphName(o.Graph), expandAll(o.Schemas)
	report, err := s.session.Import(ctx, o, files...)
	if s.progress.Clear(); err != nil {
		return err
	}
	for _, warning := range report.Warnings {
		s.warn(warning)
	}
	return render.Import(s.status(), report, s.style(s.Stderr))
}

func (s *shell) exportFile(ctx context.Context, args []string) error {
	o := &tgdb.ExportOptions{Warn: s.warn}
	files, err := parseFiles(exportFlags(o), args)
	switch o.Graph = s.graphName(o.Graph); {
	case err != nil:
		return err
	case len(files) > 1:
		return misuse("unexpected %q", files[1])
	case files[0] == "-" && isTerminal(s.Stdout):
		return s.session.Export(ctx, render.SafeWriter(s.Stdout), o)
	case files[0] == "-":
		return s.session.Export(ctx, s.Stdout, o)
	}
	if err = s.session.ExportFile(ctx, files[0], o); err == nil {
		s.say("Exported graph %s to %s.", o.Graph, files[0])
	}
	return err
}

// read runs a script as one statement, and any other file input by input.
func (s *shell) read(ctx context.Context, args []string) error {
	if s.reading == maxReadDepth {
		return fmt.Errorf("%s: .read is nested deeper than the limit of %d", args[0], maxReadDepth)
	}
	text, err := source.ReadFile(expandHome(args[0]))
	if err != nil {
		return err
	}
	if text.Warning != "" {
		s.warn(text.Warning)
		text.Warning = ""
	}
	if strings.HasSuffix(text.Name, ".gretl") || leadingWords(text.Content, 1)[0] == "transformation" {
		return s.run(ctx, input{kind: statementInput, text: text, whole: true})
	}
	s.reading++
	defer func() { s.reading-- }()
	inputs, _ := splitText(text, s.Session.Dialect)
	return s.runAll(ctx, inputs)
}

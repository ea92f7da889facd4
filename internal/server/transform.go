package server

import (
	"cmp"
	"errors"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/internal/server/wire"
	"github.com/tgdb/tgdb/source"
)

func (c *call) transform() (any, error) {
	var request wire.Transform
	if err := c.decode(&request); err != nil {
		return nil, err
	}
	scripts, err := parseScripts(request)
	if err != nil {
		return nil, err
	}
	report, err := c.runScripts(request.ScriptSettings, scripts)
	if err != nil && report != nil {
		err = &tracedError{err, report.Steps}
	}
	return wire.Summary{Report: report, Output: c.reply.printed.String(), Log: c.reply.logged.String()}, err
}

func (c *call) define() (any, error) {
	var request wire.Transform
	if err := c.decode(&request); err != nil {
		return nil, err
	}
	if c.session == nil {
		return nil, refuse(wire.BadRequest, "definitions need a session to keep them")
	}
	scripts, err := parseScripts(request)
	if err := cmp.Or(err, refuseInSession(request.ScriptSettings)); err != nil {
		return nil, err
	}
	err = c.session.Define(c.ctx, scripts...)
	return c.session.describe(c.ctx), err
}

func (c *call) runScripts(settings wire.ScriptSettings, scripts []*gretl.Script) (*tgdb.Report, error) {
	if c.session != nil {
		if err := refuseInSession(settings); err != nil {
			return nil, err
		}
		return c.session.Transform(c.ctx, scripts...)
	}
	options, err := c.transformOptions(settings, func() *reply { return c.reply })
	if err != nil {
		return nil, err
	}
	report, err := c.store.Transform(c.ctx, options, scripts...)
	if wire.CodeOf(err) == wire.AssertionFailed || errors.Is(err, gretl.ErrMaxRounds) {
		err = render.WithHint(err, "the transformation was rolled back")
	}
	return report, err
}

// transformOptions is the only maker of options for a client's scripts, which
// therefore all run in the sandbox. What they print goes to the current reply.
func (c *call) transformOptions(settings wire.ScriptSettings, current func() *reply) (*tgdb.TransformOptions, error) {
	query, err := c.queryOptions(settings.Settings)
	if err != nil {
		return nil, err
	}
	return &tgdb.TransformOptions{
		Sandbox: true,

		Graph: query.Graph, Params: query.Params, Dialect: query.Dialect, NoOptimize: query.NoOptimize, MemoryLimit: query.MemoryLimit,
		Into: settings.Into, TargetSchema: settings.TargetSchema, TargetGraphClass: settings.TargetGraphClass,
		MaxRounds: max(settings.MaxRounds, 0), DryRun: settings.DryRun, Diff: settings.Diff, Trace: settings.Trace,

		Stdout:   writerFunc(func(data []byte) (int, error) { return current().print(data) }),
		Stderr:   writerFunc(func(data []byte) (int, error) { return current().log(data) }),
		Progress: func(p gretl.Progress) { _ = current().send(wire.Event{Progress: (*wire.Progress)(&p)}) },
	}, nil
}

func parseScripts(request wire.Transform) ([]*gretl.Script, error) {
	if len(request.Bundles) == 0 {
		script, err := parseSource(request.Source)
		return []*gretl.Script{script}, err
	}
	if request.Script != "" || len(request.Includes) > 0 {
		return nil, refuse(wire.BadRequest, `the request has "bundles", so it can have no "script" or "includes"`)
	}
	scripts := make([]*gretl.Script, len(request.Bundles))
	for i, bundle := range request.Bundles {
		var err error
		if scripts[i], err = gretl.ParseBundle(bundle); err != nil {
			return nil, err
		}
	}
	return scripts, nil
}

func parseSource(s wire.Source) (*gretl.Script, error) {
	if s.Script == "" {
		return nil, refuse(wire.BadRequest, `the request has no "script"`)
	}
	return gretl.Parse(scriptText("script", s.Script), includes(s.Includes))
}

// scriptText undoes what a client may have left in when it read a file.
func scriptText(name, content string) *source.Text {
	return &source.Text{Name: name, Content: strings.ReplaceAll(strings.TrimPrefix(content, "\uFEFF"), "\r\n", "\n")}
}

// includes are all the files that a client's script can execute.
type includes map[string]string

// Load finds a script by the name as written, or else by its last part,
// because a browser does not tell from which folder a file came.
func (files includes) Load(_, name string) (*source.Text, error) {
	for _, key := range []string{name, path.Base(name)} {
		if content, ok := files[key]; ok {
			return scriptText(key, content), nil
		}
	}
	missing := &source.Error{
		Message: "the script " + name + " was not sent, and the server reads none of its own files",
		Hint:    `send it in "includes"; in the explorer, open both files together`,
	}
	return nil, missing.Suggest(name, slices.Sorted(maps.Keys(files)))
}

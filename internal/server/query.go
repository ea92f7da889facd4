package server

import (
	"bytes"
	"cmp"
	"io"
	"reflect"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/greql"
	"github.com/tgdb/tgdb/internal/render"
	"github.com/tgdb/tgdb/internal/server/wire"
	"github.com/tgdb/tgdb/source"
)

// maxWidth bounds the padding that a request can ask of a table.
const maxWidth = 10_000

func (c *call) query() (any, error) {
	var request wire.Query
	if err := c.decode(&request); err != nil {
		return nil, err
	}
	if request.Query == "" {
		return nil, refuse(wire.BadRequest, `the request has no "query"`)
	}
	if request.Format == "" && request.Explain && c.session != nil {
		return nil, refuse(wire.BadRequest, `in a session, "explain" needs a "format"`)
	}
	if request.Format == "" {
		return nil, c.answerInEnvelope(request)
	}
	format, err := render.ParseFormat(request.Format)
	if err != nil {
		return nil, refuse(wire.BadRequest, "the format %.100q: %v", request.Format, err)
	}
	style := render.Options{Format: format, Color: request.Color, Width: min(max(request.Width, 0), maxWidth), MaxRows: max(request.MaxRows, 0)}
	return nil, c.evaluate(c.reply.output(mediaType(format)), request, style)
}

// answerInEnvelope streams {"result":...}.
func (c *call) answerInEnvelope(request wire.Query) error {
	out := c.reply.output(jsonType)
	if _, err := io.WriteString(out, `{"result":`); err != nil {
		return err
	}
	// No token of JSON holds a line end, so dropping one changes nothing.
	inner := writerFunc(func(data []byte) (int, error) {
		_, err := out.Write(bytes.TrimSuffix(data, []byte("\n")))
		return len(data), err
	})
	if err := c.evaluate(inner, request, render.Options{Format: render.JSON}); err != nil {
		return err
	}
	_, err := io.WriteString(out, "}\n")
	return err
}

func (c *call) evaluate(out io.Writer, request wire.Query, style render.Options) error {
	if c.session != nil {
		if err := refuseInSession(request.Settings); err != nil {
			return err
		}
		text := &source.Text{Name: cmp.Or(request.File, "query"), Content: request.Query, LinesBefore: max(request.LinesBefore, 0)}
		if request.Explain {
			return c.session.Explain(c.ctx, out, text, style)
		}
		return c.session.Query(c.ctx, out, text, style)
	}
	options, err := c.queryOptions(request.Settings)
	if err != nil {
		return err
	}
	options.File, options.Log = request.File, c.reply.logEvents()
	if request.Explain {
		return c.store.Explain(c.ctx, out, request.Query, options, style)
	}
	return c.store.Query(c.ctx, out, request.Query, options, style)
}

func (c *call) queryOptions(settings wire.Settings) (*tgdb.QueryOptions, error) {
	options := &tgdb.QueryOptions{Graph: settings.Graph, NoOptimize: settings.NoOptimize, MemoryLimit: c.config.Memory}
	if settings.MaxMemory > 0 {
		options.MemoryLimit = min(settings.MaxMemory, c.config.Memory)
	}
	if settings.Dialect != "" {
		var err error
		if options.Dialect, err = greql.ParseDialect(settings.Dialect); err != nil {
			return nil, refuse(wire.BadRequest, "%v", err)
		}
	}
	options.Params = make(map[string]any, len(settings.Params))
	for name, value := range settings.Params {
		options.Params[name] = value
	}
	return options, nil
}

// refuseInSession keeps a setting, dry_run above all, from being ignored.
func refuseInSession(settings any) error {
	if reflect.ValueOf(settings).IsZero() {
		return nil
	}
	return refuse(wire.BadRequest, "a request in a session takes its settings from the session, and can have none of its own")
}

func mediaType(format render.Format) string {
	switch format {
	case render.JSON:
		return jsonType
	case render.JSONL:
		return "application/jsonl"
	case render.CSV:
		return "text/csv; charset=utf-8"
	}
	return "text/plain; charset=utf-8"
}

// Package wire holds the requests and answers of the HTTP API, which the
// server and its client share. ../openapi.yaml describes each field.
package wire

import (
	"encoding/json"

	"github.com/tgdb/tgdb"
	"github.com/tgdb/tgdb/gretl"
	"github.com/tgdb/tgdb/internal/render"
)

// Settings say how to evaluate GReQL.
type Settings struct {
	Graph      string                     `json:"graph,omitempty"`
	Params     map[string]json.RawMessage `json:"params,omitempty"`
	Dialect    string                     `json:"dialect,omitempty"`
	NoOptimize bool                       `json:"no_optimize,omitempty"`
	MaxMemory  int64                      `json:"max_memory,omitempty"`
}

// ScriptSettings say how to run GReTL.
type ScriptSettings struct {
	Settings
	Into             string `json:"into,omitempty"`
	TargetSchema     string `json:"target_schema,omitempty"`
	TargetGraphClass string `json:"target_graph_class,omitempty"`
	MaxRounds        int    `json:"max_rounds,omitempty"`
	DryRun           bool   `json:"dry_run,omitempty"`
	Diff             bool   `json:"diff,omitempty"`
	Trace            bool   `json:"trace,omitempty"`
}

// Query is the request of POST /v1/query.
type Query struct {
	Settings
	Query   string `json:"query"`
	File    string `json:"file,omitempty"`
	Explain bool   `json:"explain,omitempty"`

	LinesBefore int `json:"lines_before,omitempty"` // as in source.Text; only in a session

	// Format asks for the text that "tgdb query" prints.
	Format  string `json:"format,omitempty"`
	Color   bool   `json:"color,omitempty"`
	Width   int    `json:"width,omitempty"`
	MaxRows int    `json:"max_rows,omitempty"`
}

// Source is a script with the texts of those that it executes, by name.
type Source struct {
	Script   string            `json:"script,omitempty"`
	Includes map[string]string `json:"includes,omitempty"`
}

// Transform is the request of POST /v1/transform.
type Transform struct {
	ScriptSettings
	Source
	Bundles [][]byte `json:"bundles,omitempty"` // of gretl.Script.Bundle, in place of Source
}

// Summary is the answer of POST /v1/transform.
type Summary struct {
	*tgdb.Report
	Output string `json:"output,omitempty"`
	Log    string `json:"log,omitempty"`
}

// Log is the answer of GET /v1/log.
type Log struct {
	Commits []tgdb.Commit `json:"commits"`
}

// Session is the state of a session.
type Session struct {
	ID      string   `json:"id"`
	Graph   string   `json:"graph"`
	Pending bool     `json:"pending"`
	Names   []string `json:"names"`
}

// SessionAction is the request of POST /v1/sessions/{id}.
type SessionAction struct {
	Action string `json:"action"`
	Graph  string `json:"graph,omitempty"`
}

// The names of the parts of an import.
const (
	PartFile   = "file"   // a file of the graph
	PartSchema = "schema" // a file to take the schema from
	PartBeside = "beside" // a file that the others may refer to
)

// Events is the media type of an answer that is a stream of [Event].
const Events = "application/x-ndjson"

// An Event is one line of a stream, with one field set. The last has Result or
// Error.
type Event struct {
	Output   []byte          `json:"output,omitempty"`
	Log      []byte          `json:"log,omitempty"`
	Warning  string          `json:"warning,omitempty"`
	Progress *Progress       `json:"progress,omitempty"`
	Session  *Session        `json:"session,omitempty"`
	Result   json.RawMessage `json:"result,omitempty"`
	Error    *Error          `json:"error,omitempty"`
}

// Progress is [gretl.Progress] with names for JSON.
type Progress struct {
	Operation string `json:"operation"`
	File      string `json:"file"`
	Line      int    `json:"line"`
	Round     int    `json:"round"`
	Applied   int    `json:"applied"`
}

// Error says why a request failed.
type Error struct {
	render.Fault
	Code  Code         `json:"code"`
	Steps []gretl.Step `json:"steps,omitempty"` // of a traced script, up to its failure
}

// Failure is the answer to a request that failed.
type Failure struct {
	Error *Error `json:"error"`
}

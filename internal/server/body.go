package server

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"os"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/tgdb/tgdb/internal/server/wire"
	"github.com/tgdb/tgdb/source"
)

// A body reads a request within the limits of size and time.
type body struct {
	call  *call
	data  io.Reader
	limit int64
	flag  string // the one that sets the limit
}

func (c *call) body(limit int64, flag string) io.Reader {
	return &body{c, http.MaxBytesReader(c.reply.w, c.request.Body, limit), limit, flag}
}

func (b *body) Read(p []byte) (int, error) {
	if err := b.call.ctx.Err(); err != nil {
		return 0, err
	}
	if b.call.request.ContentLength > b.limit {
		return 0, b.tooLarge()
	}
	connection := http.NewResponseController(b.call.reply.w)
	_ = connection.SetReadDeadline(b.call.reply.patience())
	n, err := b.data.Read(p)
	_, tooLarge := errors.AsType[*http.MaxBytesError](err)
	switch {
	case err == nil:
		return n, nil
	case errors.Is(err, io.EOF):
		// The server now watches the connection for the client's leaving, and would take a deadline for that.
		_ = connection.SetReadDeadline(time.Time{})
		return n, io.EOF
	case tooLarge:
		return n, b.tooLarge()
	case errors.Is(err, os.ErrDeadlineExceeded):
		return n, refuse(wire.TimedOut, "the request's body did not arrive in time")
	case b.call.ctx.Err() != nil:
		return n, b.call.ctx.Err()
	}
	return n, refuse(wire.BadRequest, "the request's body is cut off: %v", err)
}

func (b *body) tooLarge() error {
	return refuse(wire.TooLarge, "the request is larger than the limit of %d bytes", b.limit).hinting("tgdb serve %s raises it", b.flag)
}

// decode reads the request's JSON into the struct at target.
func (c *call) decode(target any) error {
	data, err := io.ReadAll(c.body(c.config.Body, "--max-body"))
	if err != nil {
		return err
	}
	return decodeJSON(data, target)
}

// decodeJSON reads one object in any encoding that a script may have. It
// refuses unknown keys: a misspelt "dry_run" must not commit.
func decodeJSON(data []byte, target any) error {
	if bytes.HasPrefix(data, []byte("\x1f\x8b")) { // unpacking would get around the limit
		return refuse(wire.BadRequest, "the request is packed with gzip, which only an import may be")
	}
	text, err := source.Decode("request", data)
	if err != nil {
		return refuse(wire.BadRequest, "%v", err)
	}
	return decodeObject(text.Content, target)
}

func decodeObject(text string, target any) error {
	if !strings.HasPrefix(strings.TrimSpace(text), "{") {
		return refuse(wire.BadRequest, "the request's body must be a JSON object")
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(target)
	if err == nil {
		if strings.TrimSpace(text[decoder.InputOffset():]) != "" {
			return refuse(wire.BadRequest, "the request goes on after its JSON object")
		}
		return nil
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		key := wrong.Field[strings.LastIndexByte(wrong.Field, '.')+1:]
		return refuse(wire.BadRequest, "the request's %.100q must be %s", key, jsonKind(wrong.Type))
	}
	if quoted, ok := strings.CutPrefix(err.Error(), "json: unknown field "); ok {
		key, _ := strconv.Unquote(quoted)
		return refuse(wire.BadRequest, "the request has the unknown key %.100q", key).hinting("%s", suggestion(key, jsonKeys(target)))
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return refuse(wire.BadRequest, "the request is not JSON at byte %d: %v", syntax.Offset, err)
	}
	return refuse(wire.BadRequest, "the request is not JSON: %v", err)
}

func jsonKeys(target any) []string {
	var keys []string
	for _, field := range reflect.VisibleFields(reflect.TypeOf(target).Elem()) {
		if key, _, _ := strings.Cut(field.Tag.Get("json"), ","); key != "" {
			keys = append(keys, key)
		}
	}
	return keys
}

func jsonKind(t reflect.Type) string {
	switch t.Kind() {
	case reflect.String:
		return "a string"
	case reflect.Bool:
		return "true or false"
	case reflect.Map, reflect.Struct:
		return "an object"
	case reflect.Slice:
		return "an array"
	}
	return "a whole number"
}

// flag reads a Boolean parameter of the URL, where "?replace" alone means true.
func (c *call) flag(name string) (bool, error) {
	text := c.params.Get(name)
	if text == "" {
		return c.params.Has(name), nil
	}
	value, err := strconv.ParseBool(text)
	if err != nil {
		return false, refuse(wire.BadRequest, "the parameter %s must be true or false", name)
	}
	return value, nil
}

package server

import (
	"io"

	"github.com/tgdb/tgdb/internal/server/wire"
)

// maxPrinted is how much of a script's SysOut, and of its SysErr, a plain answer holds.
const maxPrinted = 1 << 20

// A transcript keeps the start of what is written to it.
type transcript struct {
	text []byte
	cut  bool
}

func (t *transcript) add(data []byte) {
	room := maxPrinted - len(t.text)
	t.text = append(t.text, data[:min(room, len(data))]...)
	t.cut = t.cut || len(data) > room
}

func (t *transcript) String() string {
	if t.cut {
		return string(t.text) + "\n(the rest is left out)\n"
	}
	return string(t.text)
}

// print takes what a script writes with SysOut.
func (r *reply) print(data []byte) (int, error) {
	return r.relay(data, wire.Event{Output: data}, &r.printed)
}

// log takes what a script writes with SysErr, and a query with log().
func (r *reply) log(data []byte) (int, error) {
	return r.relay(data, wire.Event{Log: data}, &r.logged)
}

// logEvents returns log as a writer, or nil where the answer has no place for it.
func (r *reply) logEvents() io.Writer {
	if !r.events {
		return nil
	}
	return writerFunc(r.log)
}

func (r *reply) relay(data []byte, event wire.Event, kept *transcript) (int, error) {
	if r.events && len(data) > 0 {
		return len(data), r.send(event)
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	kept.add(data)
	return len(data), nil
}

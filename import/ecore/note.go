package ecore

import (
	"fmt"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/tgdb/tgdb/graph"
)

// Note is what an object had in its file that its vertex or edge cannot hold. Features are given
// by their Index.
type Note struct {
	UUID     string  `msgpack:"u,omitempty"` // its xmi:uuid
	Proxies  []Proxy `msgpack:"p,omitempty"` // in the file's order
	Explicit []int   `msgpack:"e,omitempty"` // unsettable attributes that were set to their default
	Links    []Link  `msgpack:"l,omitempty"`
	After    uint32  `msgpack:"v,omitempty"` // for an edge with Links, how many vertices stood before it
}

// Link is a value of a reference that no edge can stand for, because it starts or ends at an edge.
// That edge's note holds it.
type Link struct {
	Feature  int           `msgpack:"f"`
	Position int           `msgpack:"i,omitempty"` // in the feature's list
	Other    graph.Element `msgpack:"o"`
	Incoming bool          `msgpack:"n,omitempty"` // the list is that of Other
}

// Proxy is a link whose target was not imported.
type Proxy struct {
	Feature  int    `msgpack:"f"`
	Position int    `msgpack:"i,omitempty"` // in the feature's list
	Href     string `msgpack:"h"`
	Type     string `msgpack:"t,omitempty"` // the target's class with its prefix, if the file gave one
	TypeURI  string `msgpack:"n,omitempty"` // what that prefix stood for
	Inline   bool   `msgpack:"a,omitempty"` // it stood in an XML attribute, not in an href element
	IDRef    bool   `msgpack:"r,omitempty"` // it was an xmi:idref
}

// Encode returns the note as an element stores it.
func (n *Note) Encode() (string, error) {
	data, err := msgpack.Marshal(n)
	return string(data), err
}

// DecodeNote reads an element's note, which may be empty.
func (m *Metamodel) DecodeNote(stored string) (Note, error) {
	if stored == "" {
		return Note{}, nil
	}
	var n Note
	if err := unmarshal([]byte(stored), &n); err != nil {
		return Note{}, fmt.Errorf("its note is unreadable: %w", err)
	}
	valid := true
	for _, l := range n.Links {
		valid = valid && m.isReference(l.Feature) && l.Position >= 0 && l.Other.Kind() <= graph.EdgeElement
	}
	for _, p := range n.Proxies {
		valid = valid && m.isReference(p.Feature) && p.Position >= 0
	}
	if !valid {
		return Note{}, fmt.Errorf("its note %w", errInconsistent)
	}
	return n, nil
}

func (m *Metamodel) isReference(index int) bool {
	return index >= 0 && index < len(m.Features) && !m.Features[index].IsAttribute()
}

package xmi

import (
	"cmp"
	"sort"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/ecore"
	"github.com/tgdb/tgdb/import/internal/load"
	"github.com/tgdb/tgdb/import/xmi/internal/mapping"
	"github.com/tgdb/tgdb/import/xmi/internal/syntax"
	"github.com/tgdb/tgdb/import/xmi/internal/warn"
	"github.com/tgdb/tgdb/source"
	"github.com/tgdb/tgdb/txn"
)

// model is what an import holds besides the graph, until the links have become edges.
type model struct {
	*bindings
	aliases  map[string]string
	job      *load.Job
	builder  *txn.Builder
	warnings *warn.Log

	documents syntax.Documents
	spans     []span
	objects   blocks[object] // by Object
	links     []syntax.Link  // in the files' order; one whose target stays 0 is no link
	mentions  blocks[mention]
	openEdges []syntax.Object // edges that did not get their ends at once
	notes     map[syntax.Object]*ecore.Note
	texts     arena

	finder   *syntax.Finder
	partners []int32 // for each link of a pair of opposites, the same link as the other end has it
	steps    int
}

// span gives the first object of a document.
type span struct {
	*syntax.Document
	first syntax.Object
}

type object struct {
	offset int64
	handle uint32
	class  int32 // in bindings.classes
}

func newModel(job *load.Job, from *mapping.Source, builder *txn.Builder, warnings *warn.Log) *model {
	m := &model{
		bindings: bind(from.Metamodel, builder.Schema()), aliases: from.Aliases, job: job, builder: builder, warnings: warnings,
		documents: syntax.Documents{Job: job}, notes: map[syntax.Object]*ecore.Note{},
	}
	m.objects.add(object{})
	return m
}

func (m *model) last() syntax.Object { return syntax.Object(m.objects.len - 1) }

func (m *model) classOf(o syntax.Object) *class { return m.classes[m.objects.at(int(o)).class] }

func (m *model) element(o syntax.Object) graph.Element {
	entry := m.objects.at(int(o))
	return m.classes[entry.class].mapped.Kind.Element(entry.handle)
}

func (m *model) documentOf(o syntax.Object) *syntax.Document {
	return m.spans[sort.Search(len(m.spans), func(i int) bool { return m.spans[i].first > o })-1].Document
}

func (m *model) errorAt(o syntax.Object, format string, args ...any) *source.Error {
	return m.documentOf(o).File.Errorf(m.objects.at(int(o)).offset, format, args...)
}

func (m *model) warnAt(o syntax.Object, format string, args ...any) {
	m.warnings.Add(m.documentOf(o).File, m.objects.at(int(o)).offset, format, args...)
}

// poll is cheap enough to call at every step of a long loop.
func (m *model) poll() error {
	if m.steps++; m.steps%4096 != 0 {
		return nil
	}
	return m.job.Poll()
}

func (m *model) addID(d *syntax.Document, id string, o syntax.Object) {
	if !d.AddID(id, o) {
		m.warnAt(o, "the xmi:id %q is given to more than one object", id)
	}
}

// addEdgeIDs makes the ids of edges known, if some reference is left that might name one. Often none
// is, and then the tables hold only the vertices.
func (m *model) addEdgeIDs() error {
	if m.mentions.len == 0 || m.meta.Style.Edges == 0 {
		return nil
	}
	for o := syntax.Object(1); o <= m.last(); o++ {
		if m.classOf(o).IsEdge() {
			if id := m.builder.Label(m.element(o)); id != "" {
				m.addID(m.documentOf(o), id, o)
			}
		}
		if err := m.poll(); err != nil {
			return err
		}
	}
	return nil
}

func (m *model) note(o syntax.Object) *ecore.Note {
	if m.notes[o] == nil {
		m.notes[o] = &ecore.Note{}
	}
	return m.notes[o]
}

func (m *model) storeNotes() error {
	if len(m.notes) == 0 {
		return nil
	}
	var vertices uint32
	for o := syntax.Object(1); o <= m.last(); o++ {
		element := m.element(o)
		if element.Kind() == graph.VertexElement {
			vertices++
		}
		note := m.notes[o]
		if note == nil {
			continue
		}
		if element.Kind() == graph.EdgeElement && len(note.Links) > 0 {
			note.After = vertices
		}
		delete(m.notes, o)
		encoded, err := note.Encode()
		if err := cmp.Or(err, m.builder.SetNote(element, encoded), m.poll()); err != nil {
			return err
		}
	}
	return nil
}

// Feature implements syntax.Model.
func (m *model) Feature(o syntax.Object, name string) (int32, bool) {
	if s := m.classOf(o).slots(m.bindings)[name]; s != nil && s.reference != nil {
		return s.reference.number, true
	}
	return 0, false
}

// Texts implements syntax.Model.
func (m *model) Texts(o syntax.Object, name string) []string {
	s := m.classOf(o).slots(m.bindings)[name]
	if s == nil || s.column == nil {
		return nil
	}
	values := []graph.Value{m.builder.Get(m.element(o), s.column)}
	if s.attribute.IsMany() {
		values = values[0].Items()
	}
	var texts []string
	for _, v := range values {
		if v.IsDefined() {
			text, _ := s.attribute.Type.Format(v)
			texts = append(texts, text)
		}
	}
	return texts
}

// Canonical implements syntax.Model.
func (m *model) Canonical(o syntax.Object, name, text string) string {
	if s := m.classOf(o).slots(m.bindings)[name]; s != nil && s.column != nil {
		if v, err := s.attribute.Type.Parse([]byte(text)); err == nil {
			text, _ = s.attribute.Type.Format(v)
		}
	}
	return text
}

// blocks is a list that grows without being copied.
type blocks[T any] struct {
	blocks [][]T
	len    int
}

const blockSize = 4096

func (b *blocks[T]) add(item T) {
	if b.len%blockSize == 0 {
		b.blocks = append(b.blocks, make([]T, blockSize))
	}
	*b.at(b.len) = item
	b.len++
}

func (b *blocks[T]) at(i int) *T { return &b.blocks[uint(i)/blockSize][uint(i)%blockSize] }

// arena copies many short texts with few allocations.
type arena struct{ chunk strings.Builder }

func (a *arena) keep(text []byte) string {
	const chunkSize = 32 << 10
	if len(text) > chunkSize/8 {
		return string(text)
	}
	if a.chunk.Cap()-a.chunk.Len() < len(text) {
		a.chunk.Reset()
		a.chunk.Grow(chunkSize)
	}
	start := a.chunk.Len()
	a.chunk.Write(text)
	return a.chunk.String()[start:]
}

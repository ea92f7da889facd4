package xmi

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tgdb/tgdb/graph"
	"github.com/tgdb/tgdb/import/ecore"
)

// fragments name the objects that references point to: by xmi:id, else by an ID attribute, else by
// a path. An id serves only if it is unique and EMF reads it back as one token.
type fragments struct {
	*tree
	ids    map[string]graph.Element // 0 for one that several objects have
	ofName map[namedPart]graph.Element
}

type namedPart struct {
	container graph.Element
	name      string
}

func newFragments(t *tree) *fragments {
	f := &fragments{tree: t, ids: map[string]graph.Element{}, ofName: map[namedPart]graph.Element{}}
	for el := range t.objects() {
		claim(f.ids, t.g.Label(el), el)
		claim(f.ids, f.key(el), el)
		if name := f.ecoreName(el); name != "" {
			claim(f.ofName, namedPart{t.place(el).container, name}, el)
		}
	}
	return f
}

func claim[K comparable](owners map[K]graph.Element, key K, el graph.Element) {
	if earlier, taken := owners[key]; taken && earlier != el {
		el = 0
	}
	owners[key] = el
}

// id returns an object's xmi:id. Where the imported objects had ids, new ones get theirs here.
func (f *fragments) id(el graph.Element) string {
	imported := [2]uint32{f.meta.Style.Vertices, f.meta.Style.Edges}[el.Kind()]
	id := f.g.Label(el)
	if id != "" || !f.meta.Style.IDs || el.Handle() <= imported {
		return id
	}
	id = "ve"[el.Kind():el.Kind()+1] + strconv.FormatInt(f.g.ID(el), 10)
	for _, taken := f.ids[id]; taken; _, taken = f.ids[id] {
		id = "_" + id
	}
	return id
}

// key returns the value of an object's ID attribute, which for EMF is its first.
func (f *fragments) key(el graph.Element) string {
	attributes := f.classOf(el).attributes
	if i := slices.IndexFunc(attributes, func(a attribute) bool { return a.ID }); i >= 0 && !attributes[i].IsMany() {
		if v := f.g.Get(el, attributes[i].column); v.IsDefined() && !v.Equal(attributes[i].absent) {
			text, _ := attributes[i].Type.Format(v)
			return text
		}
	}
	return ""
}

// ecoreName returns the name of one of Ecore's own elements, by which paths go.
func (f *fragments) ecoreName(el graph.Element) string {
	if c := f.classOf(el); c.Package.URI == ecore.EcoreURI && !f.meta.Inferred && c.mapped.Attribute("name") != nil {
		return f.g.Get(el, c.mapped.Attribute("name")).Text()
	}
	return ""
}

func (f *fragments) serves(id string, el graph.Element) bool {
	owner, taken := f.ids[id]
	return id != "" && (owner == el || !taken) && id[0] != '/' && id[len(id)-1] != '?' &&
		!strings.ContainsFunc(id, func(r rune) bool { return r <= ' ' || r == ':' || r == '#' })
}

// of returns the token that points to an object.
func (f *fragments) of(el graph.Element) string {
	if id := f.id(el); f.serves(id, el) {
		return id
	}
	if key := f.key(el); f.serves(key, el) {
		return key
	}
	var steps []string
	for ; f.place(el).container != 0; el = f.place(el).container {
		steps = append(steps, f.step(el))
	}
	root := "/"
	if len(f.roots) > 1 {
		root += strconv.Itoa(int(f.place(el).index))
	}
	if f.classOf(el).Package.URI == ecore.EcoreURI {
		root = "#" + root
	}
	steps = append(steps, root)
	slices.Reverse(steps)
	return strings.Join(steps, "/")
}

func (f *fragments) step(el graph.Element) string {
	p := f.place(el)
	name := f.ecoreName(el)
	if name == identifier(name) && f.ofName[namedPart{p.container, name}] == el && f.ecoreName(p.container) != "" {
		return name
	}
	if feature := f.meta.Features[p.feature]; feature.IsMany() {
		return "@" + feature.Name + "." + strconv.Itoa(int(p.index))
	}
	return "@" + f.meta.Features[p.feature].Name
}

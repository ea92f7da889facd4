package xmlscan

import (
	"strings"
	"unicode/utf8"
)

// spelling is a name as it is written, with what it last meant.
type spelling struct {
	text, prefix, local string
	declares            bool // xmlns or xmlns:prefix

	scope     *Scope // where qualified was looked up
	qualified *meaning
	plain     *meaning // as an attribute without a prefix, which has no namespace
}

// meaning is a resolved name.
type meaning struct {
	Name
	// lastTag is the offset of the last tag that had this attribute. Names that
	// differ only in their prefix share it.
	lastTag *int64
}

// nameTable makes each spelling, name and scope once.
type nameTable struct {
	recent    [1024]*spelling // by hash: spares most lookups in spellings
	spellings map[string]*spelling
	meanings  map[Name]*meaning
	lastTags  map[Name]*int64
	scopes    map[Scope]*Scope
}

func newNameTable() nameTable {
	return nameTable{
		spellings: map[string]*spelling{},
		meanings:  map[Name]*meaning{},
		lastTags:  map[Name]*int64{},
		scopes:    map[Scope]*Scope{},
	}
}

func (t *nameTable) full() bool {
	return max(len(t.spellings), len(t.meanings), len(t.scopes)) > maxNames
}

func (p *parser) tooManyNames(i int) error {
	return p.errorf(i, "the file has more different names than the limit of %d", maxNames)
}

func (t *nameTable) element(s *spelling, scope *Scope) *meaning {
	if s.qualified == nil || s.scope != scope {
		space, _ := scope.Lookup(s.prefix)
		s.qualified, s.scope = t.intern(Name{Space: space, Prefix: s.prefix, Local: s.local}), scope
	}
	return s.qualified
}

func (t *nameTable) attribute(s *spelling, scope *Scope) *meaning {
	if s.prefix != "" {
		return t.element(s, scope)
	}
	if s.plain == nil {
		s.plain = t.intern(Name{Local: s.local})
	}
	return s.plain
}

func (t *nameTable) intern(name Name) *meaning {
	if m := t.meanings[name]; m != nil {
		return m
	}
	expanded := name
	if name.Space != "" {
		expanded.Prefix = ""
	}
	if t.lastTags[expanded] == nil {
		t.lastTags[expanded] = new(int64(-1))
	}
	m := &meaning{name, t.lastTags[expanded]}
	m.Index = len(t.meanings)
	t.meanings[name] = m
	return m
}

func (t *nameTable) extend(outer *Scope, prefix string, uri []byte) *Scope {
	scope := Scope{outer: outer, prefix: prefix, uri: string(uri), size: 1}
	if outer != nil {
		scope.size += outer.size
	}
	known := t.scopes[scope]
	if known == nil {
		known = new(scope)
		t.scopes[scope] = known
	}
	return known
}

// name reads the name at from, and returns the index after it.
func (p *parser) name(from int) (*spelling, int, error) {
	in, i, hash := p.in, from, uint32(0)
	for ; i < len(in) && asciiName[in[i]] != 0; i++ {
		hash = hash*33 + uint32(in[i])
	}
	slot := &p.names.recent[hash%uint32(len(p.names.recent))]
	if s := *slot; s != nil && i < len(in) && in[i] < utf8.RuneSelf && s.text == string(in[from:i]) {
		return s, i, nil
	}
	i, err := p.nameEnd(from)
	if err != nil {
		return nil, 0, err
	}
	s := p.names.spellings[string(in[from:i])]
	if s == nil {
		s = newSpelling(string(in[from:i]))
		p.names.spellings[s.text] = s
		if p.names.full() {
			return nil, 0, p.tooManyNames(from)
		}
	}
	*slot = s
	return s, i, nil
}

func newSpelling(text string) *spelling {
	s := &spelling{text: text, local: text}
	if prefix, local, _ := strings.Cut(text, ":"); prefix != "" && local != "" {
		s.prefix, s.local = prefix, local
	}
	s.declares = text == "xmlns" || s.prefix == "xmlns"
	return s
}

// nameEnd checks the name at from, and returns the index after it.
func (p *parser) nameEnd(from int) (int, error) {
	for i := from; utf8.FullRune(p.in[i:]); {
		r, size := utf8.DecodeRune(p.in[i:])
		switch {
		case r == utf8.RuneError && size == 1:
			return 0, p.notUTF8(i, p.in[i])
		case i-from > maxNameLength:
			return 0, p.errorf(from, "a name is longer than the limit of %d bytes", maxNameLength)
		case startsName(r), i > from && continuesName(r):
			i += size
		case i == from:
			return 0, p.unexpected(i, "a name")
		default:
			return i, nil
		}
	}
	return 0, errShort
}

// asciiName is 1 for the ASCII characters that may stand in a name.
var asciiName = [256]byte{
	'-': 1, '.': 1, '0': 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, ':': 1, '_': 1,
	'A': 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
	'a': 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
}

// startsName is the production NameStartChar of XML.
func startsName(r rune) bool {
	if r < utf8.RuneSelf {
		return asciiName[r] != 0 && r > '9'
	}
	return 0xC0 <= r && r <= 0x2FF && r != 0xD7 && r != 0xF7 ||
		0x370 <= r && r <= 0x1FFF && r != 0x37E ||
		r == 0x200C || r == 0x200D || 0x2070 <= r && r <= 0x218F ||
		0x2C00 <= r && r <= 0x2FEF || 0x3001 <= r && r <= 0xD7FF ||
		0xF900 <= r && r <= 0xFDCF || 0xFDF0 <= r && r <= 0xFFFD ||
		0x10000 <= r && r <= 0xEFFFF
}

// continuesName holds for what the production NameChar adds to NameStartChar.
func continuesName(r rune) bool {
	return r == '-' || r == '.' || '0' <= r && r <= '9' ||
		r == 0xB7 || 0x300 <= r && r <= 0x36F || r == 0x203F || r == 0x2040
}

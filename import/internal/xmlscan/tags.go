package xmlscan

import "slices"

// writtenAttr is an attribute whose prefix has not been resolved yet.
type writtenAttr struct {
	spelling *spelling
	value    []byte
	at       int
}

func (p *parser) startTag() error {
	tag, i, err := p.name(p.pos + 1)
	if err != nil {
		return err
	}
	if i, err = p.attributes(i); err != nil {
		return err
	}
	empty := p.in[i] == '/'
	if empty {
		i++
	}
	if i == len(p.in) || p.in[i] != '>' {
		return p.unexpected(i, `">"`)
	}
	if len(p.open) == 0 && p.rootSeen {
		return p.errorf(p.pos, "<%s> is a second root element", tag.text)
	}
	if len(p.open) == MaxDepth {
		return p.errorf(p.pos, "elements are nested deeper than the limit of %d", MaxDepth)
	}
	if err = p.openElement(tag); err != nil {
		return err
	}
	if empty {
		p.closeElement()
	}
	p.pos = i + 1
	return nil
}

// attributes reads a tag's attributes into p.written, and returns the index of
// the character that ends them.
func (p *parser) attributes(i int) (int, error) {
	in := p.in
	p.written = p.written[:0]
	for {
		at := p.skipSpace(i)
		if at == len(in) {
			return 0, errShort
		}
		if c := in[at]; c == '>' || c == '/' {
			return at, nil
		}
		if at == i {
			return 0, p.unexpected(i, `a space or ">"`)
		}
		name, end, err := p.name(at)
		if err != nil {
			return 0, err
		}
		if hasPrefix(in[end:], `="`) {
			end++
		} else if end, err = p.openingQuote(end, name); err != nil {
			return 0, err
		}
		value, end, err := p.value(end+1, in[end])
		if err != nil {
			return 0, err
		}
		if len(p.written) == maxNames {
			return 0, p.errorf(p.pos, "the tag has more attributes than the limit of %d", maxNames)
		}
		p.written = append(p.written, writtenAttr{name, value, at})
		i = end + 1
	}
}

// openingQuote passes the "=" after an attribute's name.
func (p *parser) openingQuote(i int, name *spelling) (int, error) {
	if i = p.skipSpace(i); i == len(p.in) || p.in[i] != '=' {
		return 0, p.unexpected(i, `"=" after `+name.text)
	}
	if i = p.skipSpace(i + 1); i == len(p.in) || p.in[i] != '"' && p.in[i] != '\'' {
		return 0, p.unexpected(i, "a quoted value for "+name.text)
	}
	return i, nil
}

func (p *parser) openElement(tag *spelling) error {
	if len(p.pending) > 0 {
		p.flushText(false)
	}
	outer, offset := p.scope, p.base+int64(p.pos)
	for i := range p.written {
		if a := &p.written[i]; a.spelling.declares {
			if err := p.declare(a); err != nil {
				return err
			}
		}
	}
	from := len(p.out.attrs)
	for i := range p.written {
		a := &p.written[i]
		meaning := p.names.attribute(a.spelling, p.scope)
		if *meaning.lastTag == offset {
			return p.errorf(a.at, "the attribute %s is given twice", a.spelling.text)
		}
		*meaning.lastTag = offset
		if !a.spelling.declares {
			p.out.attrs = append(p.out.attrs, Attr{&meaning.Name, a.value, p.base + int64(a.at)})
		}
	}
	name := &p.names.element(tag, p.scope).Name
	if p.names.full() {
		return p.tooManyNames(p.pos)
	}
	attrs := slices.Clip(p.out.attrs[from:])
	p.out.tokens = append(p.out.tokens, Token{Kind: Start, Name: name, Attrs: attrs, Offset: offset, Scope: p.scope})
	p.open = append(p.open, openElement{tag, name, outer})
	p.rootSeen, p.afterStart = true, true
	return nil
}

// declare applies an xmlns attribute.
func (p *parser) declare(a *writtenAttr) error {
	prefix := ""
	if a.spelling.prefix != "" {
		prefix = a.spelling.local
	}
	if uri, _ := p.scope.Lookup(prefix); uri == string(a.value) {
		return nil
	}
	if p.scope = p.names.extend(p.scope, prefix, a.value); p.scope.size > maxNamespaces {
		return p.errorf(a.at, "more namespaces are declared at once than the limit of %d", maxNamespaces)
	}
	return nil
}

func (p *parser) endTag() error {
	from := p.pos + 2
	if len(p.open) > 0 && hasPrefix(p.in[from:], p.open[len(p.open)-1].spelling.text) {
		i := p.skipSpace(from + len(p.open[len(p.open)-1].spelling.text))
		if i < len(p.in) && p.in[i] == '>' {
			if len(p.pending) > 0 {
				p.flushText(p.afterStart)
			}
			p.closeElement()
			p.pos = i + 1
			return nil
		}
	}
	tag, i, err := p.name(from)
	switch {
	case err != nil:
		return err
	case len(p.open) == 0:
		return p.errorf(p.pos, "</%s> closes no element", tag.text)
	case tag != p.open[len(p.open)-1].spelling:
		return p.errorf(p.pos, "expected </%s>, found </%s>", p.open[len(p.open)-1].name, tag.text)
	}
	return p.unexpected(p.skipSpace(i), `">"`)
}

func (p *parser) closeElement() {
	top := p.open[len(p.open)-1]
	p.out.tokens = append(p.out.tokens, Token{Kind: End, Name: top.name, Offset: p.base + int64(p.pos), Scope: p.scope})
	p.open, p.scope, p.afterStart = p.open[:len(p.open)-1], top.outer, false
}

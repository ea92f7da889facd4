package xmlscan

import (
	"bytes"
	"strconv"
	"unicode/utf8"
)

// Entities may nest this deep, and together expand to a fixed allowance plus a
// multiple of the bytes read so far.
const (
	maxEntityDepth  = 16
	entityAllowance = 1 << 20
	entityFactor    = 4
)

// entityTable holds the entities that the document itself declares.
type entityTable struct {
	declared map[string]entity
	depth    int
	spent    int64
}

type entity struct {
	text     []byte
	external bool
}

// reference appends what the "&...;" at the start of b stands for, and returns its length.
func (p *parser) reference(b []byte, at int, where context) (int, error) {
	end := bytes.IndexByte(b[:min(len(b), maxNameLength)], ';')
	if end < 2 || bytes.ContainsAny(b[1:end], " \t\r\n&") {
		return 0, p.errorf(at, `"&" must be written as &amp; unless it starts a reference`)
	}
	var r rune
	var err error
	switch name := b[1:end]; string(name) {
	case "lt":
		r = '<'
	case "gt":
		r = '>'
	case "amp":
		r = '&'
	case "quot":
		r = '"'
	case "apos":
		r = '\''
	default:
		if name[0] != '#' {
			return end + 1, p.expand(name, at, where)
		}
		r, err = p.character(name[1:], at)
	}
	p.out.decoded = utf8.AppendRune(p.out.decoded, r)
	return end + 1, err
}

// character reads what stands between "&#" and ";".
func (p *parser) character(number []byte, at int) (rune, error) {
	digits, base := number, 10
	if hasPrefix(number, "x") {
		digits, base = number[1:], 16
	}
	code, err := strconv.ParseUint(string(digits), base, 21)
	r := rune(code)
	control := 0 < r && r < ' '
	if err == nil && (isChar(r) || control && p.xml11) {
		return r, nil
	}
	fault := p.errorf(at, "&#%s; is no character that XML allows", number)
	if control {
		fault.hint = `control characters need <?xml version="1.1"?>`
	}
	return 0, fault
}

func (p *parser) expand(name []byte, at int, where context) error {
	t := &p.entities
	e, known := t.declared[string(name)]
	t.spent += int64(len(e.text))
	switch {
	case !known:
		return p.errorf(at, "the entity &%s; is not declared in this file, and DTDs are never loaded", name)
	case e.external:
		return p.errorf(at, "the entity &%s; is external, and external entities are never loaded", name)
	case bytes.IndexByte(e.text, '<') >= 0:
		return p.errorf(at, "the entity &%s; holds markup, and only entities of plain text are expanded", name)
	case t.depth == maxEntityDepth:
		return p.errorf(at, "entities are nested deeper than the limit of %d", maxEntityDepth)
	case t.spent > entityAllowance+entityFactor*(p.base+int64(at)):
		return p.errorf(at, "entities expand past the limit of %d MiB plus %d times the text read", entityAllowance>>20, entityFactor)
	}
	t.depth++
	defer func() { t.depth-- }()
	for rest := e.text; len(rest) > 0; {
		n, err := p.decodeNext(rest, at, where)
		if err != nil {
			return err
		}
		rest = rest[n:]
	}
	return nil
}

// declareEntity reads in[from:to], which follows "<!ENTITY".
func (p *parser) declareEntity(from, to int) error {
	from = p.skipSpace(from)
	if p.in[from] == '%' {
		return nil // a parameter entity matters only to a DTD
	}
	end, err := p.nameEnd(from)
	if err != nil {
		return err
	}
	name := string(p.in[from:end])
	e := entity{external: true}
	if i := p.skipSpace(end); p.in[i] == '"' || p.in[i] == '\'' {
		literal, _, _ := bytes.Cut(p.in[i+1:to], p.in[i:i+1])
		e.external = false
		if e.text, err = p.replacementText(literal, i); err != nil {
			return err
		}
	}
	if p.entities.declared == nil {
		p.entities.declared = map[string]entity{}
	}
	if _, known := p.entities.declared[name]; !known {
		p.entities.declared[name] = e
	}
	if len(p.entities.declared) > maxNames {
		return p.tooManyNames(from)
	}
	return nil
}

// replacementText resolves an entity's character references; XML leaves its
// other references until the entity is used.
func (p *parser) replacementText(literal []byte, at int) ([]byte, error) {
	var text []byte
	for {
		before, rest, found := bytes.Cut(literal, []byte("&#"))
		if text = append(text, before...); !found {
			return text, nil
		}
		var number []byte
		number, literal, _ = bytes.Cut(rest, []byte(";"))
		r, err := p.character(number, at)
		if err != nil {
			return nil, err
		}
		text = utf8.AppendRune(text, r)
	}
}

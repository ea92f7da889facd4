package xmlscan

import (
	"bytes"
	"strings"
)

// declaration reads a construct that starts with "<!".
func (p *parser) declaration() (err error) {
	const cdata, doctype = "<![CDATA[", "<!DOCTYPE"
	var end int
	switch rest := p.in[p.pos:]; {
	case hasPrefix(rest, "<!--"):
		end, err = p.comment(p.pos)
	case hasPrefix(rest, cdata) && len(p.open) > 0:
		var text []byte
		if text, end, err = p.literal(p.pos+len(cdata), "]]>"); err == nil {
			err = p.addText(text, end)
		}
	case hasPrefix(rest, doctype) && !p.rootSeen:
		end, err = p.doctype(p.pos + len(doctype))
	case len(rest) < len(cdata):
		return errShort
	case len(p.open) > 0:
		return p.errorf(p.pos, `expected a comment or a CDATA section after "<!"`)
	default:
		return p.errorf(p.pos, `expected a comment, or before the root element a DOCTYPE, after "<!"`)
	}
	if err == nil {
		p.pos = end
	}
	return err
}

// literal reads characters up to a terminator, and returns the index after it.
func (p *parser) literal(from int, terminator string) ([]byte, int, error) {
	length := bytes.Index(p.in[from:], []byte(terminator))
	if length < 0 {
		return nil, 0, errShort
	}
	text, err := p.decode(from, from+length, inLiteral)
	return text, from + length + len(terminator), err
}

func (p *parser) comment(at int) (int, error) {
	_, end, err := p.literal(at+len("<!--"), "--")
	switch {
	case err != nil:
		return 0, err
	case end == len(p.in):
		return 0, errShort
	case p.in[end] != '>':
		return 0, p.errorf(end-2, `"--" is not allowed inside a comment`)
	}
	return end + 1, nil
}

// instruction reads a processing instruction or the XML declaration.
func (p *parser) instruction() error {
	i, err := p.nameEnd(p.pos + 2)
	if err != nil {
		return err
	}
	_, end, err := p.literal(i, "?>")
	if err != nil {
		return err
	}
	if strings.EqualFold(string(p.in[p.pos+2:i]), "xml") {
		if p.base+int64(p.pos) > 0 {
			return p.errorf(p.pos, "the XML declaration must be the very first thing in the file")
		}
		version := pseudoAttribute(string(p.in[i:end]), "version")
		if !strings.HasPrefix(version, "1.") {
			return p.errorf(p.pos, `the XML declaration must say version="1.0" or version="1.1"`)
		}
		p.xml11 = version == "1.1"
	}
	p.pos = end
	return nil
}

// pseudoAttribute finds a setting in the XML declaration.
func pseudoAttribute(declaration, name string) string {
	_, rest, _ := strings.Cut(declaration, name)
	rest, found := strings.CutPrefix(strings.TrimSpace(rest), "=")
	rest = strings.TrimSpace(rest)
	if !found || rest == "" || rest[0] != '"' && rest[0] != '\'' {
		return ""
	}
	value, _, _ := strings.Cut(rest[1:], rest[:1])
	return value
}

// doctype passes over a document type declaration, noting only its entities.
func (p *parser) doctype(i int) (int, error) {
	i, err := p.unquoted(i, "[>")
	if err != nil || p.in[i] == '>' {
		return i + 1, err
	}
	for {
		if i, err = p.unquoted(i+1, "<]"); err != nil {
			return 0, err
		}
		if p.in[i] == ']' {
			break
		}
		if i, err = p.markupDeclaration(i); err != nil {
			return 0, err
		}
	}
	if i = p.skipSpace(i + 1); i == len(p.in) || p.in[i] != '>' {
		return 0, p.unexpected(i, `">"`)
	}
	return i + 1, nil
}

// markupDeclaration reads one item of the internal subset, and returns the index of its ">".
func (p *parser) markupDeclaration(at int) (int, error) {
	const entity = "<!ENTITY"
	rest := p.in[at:]
	if hasPrefix(rest, "<!--") {
		end, err := p.comment(at)
		return end - 1, err
	}
	if hasPrefix(rest, "<?") {
		_, end, err := p.literal(at+2, "?>")
		return end - 1, err
	}
	end, err := p.unquoted(at, ">")
	if err == nil && hasPrefix(rest, entity) {
		err = p.declareEntity(at+len(entity), end)
	}
	return end, err
}

// unquoted finds the first of some characters that is not inside quotes.
func (p *parser) unquoted(i int, wanted string) (int, error) {
	for quote := byte(0); i < len(p.in); i++ {
		switch c := p.in[i]; {
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"' || c == '\'':
			quote = c
		case strings.IndexByte(wanted, c) >= 0:
			return i, nil
		}
	}
	return 0, errShort
}

package xmlscan

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/tgdb/tgdb/source"
)

type textOrigin string

func (textOrigin) Poll() error { return nil }

func (o textOrigin) Errorf(offset int64, format string, args ...any) *source.Error {
	return (&source.Text{Content: string(o)}).Errorf(int(offset), format, args...)
}

func scannerOf(document string, size int) *Scanner {
	return start(io.NopCloser(strings.NewReader(document)), textOrigin(document), size)
}

func expanded(n *Name) string {
	if n.Space == "" {
		return n.String()
	}
	return "{" + n.Space + "}" + n.Local
}

// dump shows a document's tokens, or its error.
func dump(document string, size int) string {
	s := scannerOf(document, size)
	defer s.Close()
	var out strings.Builder
	for {
		t, err := s.Next()
		switch {
		case errors.Is(err, io.EOF):
			return out.String()
		case err != nil:
			return err.Error()
		case t.Kind == Start:
			out.WriteString("(" + expanded(t.Name))
			for _, a := range t.Attrs {
				fmt.Fprintf(&out, " %s=%q", expanded(a.Name), a.Value)
			}
		case t.Kind == End:
			out.WriteString(")")
		default:
			fmt.Fprintf(&out, " %q", t.Text)
		}
	}
}

var cases = []struct{ document, want string }{
	{`<a/>`, `(a)`},
	{"<?xml version='1.0'?>\r\n<!-- c --><a b = 'x\"' c=\"\">\n <b></b >\n</a><?pi?>\n", `(a b="x\"" c=""(b))`},
	{`<a> </a>`, `(a " ")`},
	{`<a> <!-- --> <b/> <!-- --> </a>`, `(a(b))`},
	{"<a> x<!-- --><![CDATA[<&]]]]><?p i?>&lt;&#x20ac;&#65;\r\n\r</a>", `(a " x<&]]<€A\n\n")`},
	{"<a b='1\r\n2\t3&#10;&quot;&apos;&amp;&gt;]]>'/>", `(a b="1 2 3\n\"'&>]]>")`},
	{`<größe ä·="é"/>`, `(größe ä·="é")`},
	{`<a xmlns="u" p:x="1" x="2" xmlns:p="v"><p:b xmlns:p="w"/><p:b/><c xmlns=""/></a>`, `({u}a {v}x="1" x="2"({w}b)({v}b)(c))`},
	{`<a xsi:type="T" xml:id="1"/>`, `(a xsi:type="T" {http://www.w3.org/XML/1998/namespace}id="1")`},
	{"<?xml version=\"1.1\"?><a\u0085b='&#1;\u2028'>x\r\u0085y</a>", `(a b="\x01 " "x\ny")`},
	{"<a>\u0085</a>", `(a "\u0085")`},
	{`<!DOCTYPE a SYSTEM "a>[.dtd"><a/>`, `(a)`},
	{`<!DOCTYPE a [<!-- it's --><!ENTITY % p "x"> %p; <!ENTITY e "1&f;>"><!ENTITY f '&#38;#60;'><!ELEMENT a ANY>]><a b="&e;">&e;</a>`, `(a b="1<>" "1<>")`},

	{``, `1:1: the file has no root element`},
	{"<a>\n<b>text", `2:8: the file ends before </b>`},
	{`<a><b c="1`, `1:4: the file ends inside this tag`},
	{`<a><!-- x`, `1:4: the file ends inside this comment`},
	{"<a>\n <b></bb>", `2:5: expected </b>, found </bb>`},
	{`<a></a x>`, `1:8: expected ">", found 'x'`},
	{`</a>`, `1:1: </a> closes no element`},
	{`<a/><b/>`, `1:5: <b> is a second root element`},
	{`<a/> x`, `1:6: text stands outside the root element`},
	{`<a b="1"c="2"/>`, `1:9: expected a space or ">", found 'c'`},
	{`<a b/>`, `1:5: expected "=" after b, found '/'`},
	{`<a b=1/>`, `1:6: expected a quoted value for b, found '1'`},
	{`<1/>`, `1:2: expected a name, found '1'`},
	{`<a b="1" b="2"/>`, `1:10: the attribute b is given twice`},
	{`<a xmlns:p="u" xmlns:q="u" p:b="" q:b=""/>`, `1:35: the attribute q:b is given twice`},
	{`<a b="1><c d="2"/>`, `1:9: "<" must be written as &lt; in a value; is a closing quote missing?`},
	{`<a>R & D;</a>`, `1:6: "&" must be written as &amp; unless it starts a reference`},
	{`<a>]]></a>`, `1:4: "]]>" must be written as ]]&gt; in text`},
	{`<a>&#1;</a>`, `1:4: &#1; is no character that XML allows`},
	{`<a>&#xD800;</a>`, `1:4: &#xD800; is no character that XML allows`},
	{"<a>\x00</a>", `1:4: the character U+0000 is not allowed in XML`},
	{"<a b='\xfc'/>", `1:7: the byte 0xFC is not valid UTF-8`},
	{`<a><!-- -- --></a>`, `1:9: "--" is not allowed inside a comment`},
	{` <?xml version="1.0"?><a/>`, `1:2: the XML declaration must be the very first thing in the file`},
	{`<a>&nbsp;</a>`, `1:4: the entity &nbsp; is not declared in this file, and DTDs are never loaded`},
	{`<!DOCTYPE a [<!ENTITY e SYSTEM "other.xml">]><a>&e;</a>`, `1:49: the entity &e; is external, and external entities are never loaded`},
	{`<!DOCTYPE a [<!ENTITY e "<b/>">]><a>&e;</a>`, `1:37: the entity &e; holds markup, and only entities of plain text are expanded`},
	{`<!DOCTYPE a [<!ENTITY e "&e;">]><a>&e;</a>`, `1:36: entities are nested deeper than the limit of 16`},
}

func TestScanner(t *testing.T) {
	for _, c := range cases {
		for _, size := range []int{1, 2, 7, batchSize} {
			if got := dump(c.document, size); got != c.want {
				t.Errorf("%q in batches of %d:\n got %s\nwant %s", c.document, size, got, c.want)
			}
		}
	}
}

func repeat(n int, format string) string {
	var out strings.Builder
	for i := range n {
		fmt.Fprintf(&out, format, i, i+1)
	}
	return out.String()
}

func TestLimits(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads megabytes")
	}
	laughs := `<!DOCTYPE a [<!ENTITY e0 "">` + repeat(14, `<!ENTITY e%[2]d "`+strings.Repeat("&e%[1]d;", 10)+`">`) + `]><a>&e14;</a>`
	wide := `<!DOCTYPE a [<!ENTITY e "` + strings.Repeat("x", 50_000) + `">]><a>` + strings.Repeat("&e;", 50_000) + `</a>`
	for _, c := range []struct{ document, want string }{
		{laughs, "entities expand past the limit"},
		{wide, "entities expand past the limit"},
		{strings.Repeat("<a>", MaxDepth) + strings.Repeat("</a>", MaxDepth), "(a))))"},
		{strings.Repeat("<a>", MaxDepth+1), "nested deeper than the limit of 250000"},
		{"<a><!--" + strings.Repeat("x", MaxToken) + "--></a>", "1:4: a tag or text is longer than the limit of 64 MiB"},
		{"<" + strings.Repeat("a", maxNameLength+1) + "/>", "a name is longer than the limit"},
		{"<a>" + repeat(maxNames, "<a%[1]d/>"), "more different names than the limit"},
		{"<a" + strings.Repeat(` b=""`, maxNames+1), "more attributes than the limit"},
		{repeat(maxNamespaces+1, `<a xmlns="u%[1]d">`), "more namespaces are declared at once than the limit"},
	} {
		if got := dump(c.document, batchSize); !strings.Contains(got, c.want) {
			t.Errorf("%.40s: got %.100s, want %s", c.document, got, c.want)
		}
	}
}

func TestScopeAndSkip(t *testing.T) {
	s := scannerOf(`<a xmlns:p="1" xmlns:q="2"><x><y/>t</x><b xmlns:p="3" p:k="v" k="w"/></a>`, batchSize)
	defer s.Close()
	_, _ = s.Next()
	_, _ = s.Next()
	if err := s.Skip(); err != nil {
		t.Fatal(err)
	}
	b, _ := s.Next()
	got := fmt.Sprintf("%s %s %s", b.Name, b.Attr("3", "k").Value, b.Attr("", "k").Value)
	for prefix, uri := range b.Scope.All() {
		got += " " + prefix + "=" + uri
	}
	if want := "b v w q=2 p=3"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestDecode(t *testing.T) {
	for name, want := range map[string]string{
		"ISO-8859-1": "\u0080¤", "latin1": "\u0080¤", "Cp1252": "€¤", "windows-1252": "€¤",
		"IBM437": "Çñ", "KOI8-R": "─╓", "UTF-8": "\x80\xa4", "ASCII": "\x80\xa4",
	} {
		declaration := `<?xml version="1.0" encoding = '` + name + `'?>`
		r, err := Decode(strings.NewReader(declaration + "\x80\xa4"))
		if err != nil {
			t.Fatal(err)
		}
		if got, _ := io.ReadAll(r); string(got) != declaration+want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if _, err := Decode(strings.NewReader(`<?xml version="1.0" encoding="morse"?>`)); err == nil {
		t.Error("an unknown encoding was accepted")
	}
}

var attributeSpace = strings.NewReplacer("\n", " ", "\t", " ", "\r", " ")

// outline lists tags and text in a form on which encoding/xml must agree.
// That package does not normalise the white space of attributes.
type outline struct{ strings.Builder }

func (o *outline) attr(name, value string) {
	if name != "xmlns" && !strings.HasPrefix(name, "xmlns:") {
		fmt.Fprintf(o, " %s=%q", name, attributeSpace.Replace(value))
	}
}

func (o *outline) text(text string) {
	if strings.Trim(text, " \t\r\n") != "" {
		fmt.Fprintf(o, "%q", text)
	}
}

func ourOutline(document string) (string, error) {
	s := scannerOf(document, 64)
	defer s.Close()
	var o outline
	for {
		t, err := s.Next()
		if err != nil {
			return o.String(), err
		}
		if o.text(string(t.Text)); t.Kind != Text {
			fmt.Fprintf(&o, "<%d %s", t.Kind, t.Name)
		}
		for _, a := range t.Attrs {
			o.attr(a.Name.String(), string(a.Value))
		}
	}
}

func standardOutline(document string) (string, error) {
	d := xml.NewDecoder(strings.NewReader(document))
	var o outline
	text := ""
	name := func(n xml.Name) string { return (&Name{Prefix: n.Space, Local: n.Local}).String() }
	for {
		token, err := d.RawToken()
		switch t := token.(type) {
		case nil:
			return o.String(), err
		case xml.CharData:
			text += string(t)
		case xml.StartElement:
			o.text(text)
			text = ""
			fmt.Fprintf(&o, "<%d %s", Start, name(t.Name))
			for _, a := range t.Attr {
				o.attr(name(a.Name), a.Value)
			}
		case xml.EndElement:
			o.text(text)
			text = ""
			fmt.Fprintf(&o, "<%d %s", End, name(t.Name))
		}
	}
}

// FuzzScanner demands that batch boundaries change nothing, and that
// encoding/xml reads the same from whatever we accept.
func FuzzScanner(f *testing.F) {
	for _, c := range cases {
		f.Add(c.document)
	}
	f.Fuzz(func(t *testing.T, document string) {
		if small, large := dump(document, 1), dump(document, len(document)+1); small != large {
			t.Fatalf("small batches give %s, one batch gives %s", small, large)
		}
		ours, err := ourOutline(document)
		if !errors.Is(err, io.EOF) || strings.Contains(document, "<!DOCTYPE") || strings.Contains(document, "1.1") {
			return
		}
		theirs, err := standardOutline(document)
		// encoding/xml has the narrower names of XML's fourth edition, and no other encodings.
		if message := err.Error(); strings.Contains(message, "name") || strings.HasPrefix(message, "xml: ") {
			return
		}
		if !errors.Is(err, io.EOF) || ours != theirs {
			t.Fatalf("we read %s; encoding/xml reads %s, %v", ours, theirs, err)
		}
	})
}

func BenchmarkScanner(b *testing.B) {
	document := `<r xmlns:p="u">` + repeat(100_000, "\n  <p:Link p:id=\"e%[1]d\" source=\"n%[1]d\" target=\"n%[2]d\"/>") + "</r>"
	b.SetBytes(int64(len(document)))
	b.ReportAllocs()
	for b.Loop() {
		s := scannerOf(document, batchSize)
		_, _ = s.Next()
		if err := s.Skip(); err != nil {
			b.Fatal(err)
		}
		s.Close()
	}
}

package xmlscan

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
)

// Decode turns text whose first bytes show no encoding into UTF-8, as its XML
// declaration says. Text without such a declaration passes unchanged.
func Decode(r io.Reader) (io.Reader, error) {
	in := bufio.NewReader(r)
	head, err := in.Peek(1024)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	declaration, _, _ := strings.Cut(string(head), "?>")
	if !strings.HasPrefix(declaration, "<?xml") {
		return in, nil
	}
	name := pseudoAttribute(declaration, "encoding")
	switch key := encodingKey(name); key {
	case "", "utf8", "ascii", "usascii":
		return in, nil
	case "utf16", "utf16le", "utf16be", "utf32":
		return in, nil // It was saved again as UTF-8, or its declaration could not have been read.
	default:
		if legacy := legacyEncoding(key); legacy != nil {
			return legacy.NewDecoder().Reader(in), nil
		}
	}
	return nil, fmt.Errorf("the encoding %q is not supported; save the file as UTF-8", name)
}

// encodingKey removes the differences between the usual spellings of a name.
func encodingKey(name string) string {
	key := strings.NewReplacer("-", "", "_", "", " ", "").Replace(strings.ToLower(name))
	for _, vendor := range []string{"windowscodepage", "windows", "ibmcodepage", "ibm", "cp", "ms", "iso"} {
		if number, found := strings.CutPrefix(key, vendor); found {
			return number
		}
	}
	return key
}

// legacyEncoding does without the index packages of x/text, which build their
// maps at the start of every process.
func legacyEncoding(key string) encoding.Encoding {
	switch key {
	case "latin1", "l1":
		return charmap.ISO8859_1
	case "latin2":
		return charmap.ISO8859_2
	case "latin9":
		return charmap.ISO8859_15
	case "macroman":
		return charmap.Macintosh
	case "shiftjis", "sjis", "932", "31j":
		return japanese.ShiftJIS
	case "eucjp":
		return japanese.EUCJP
	case "2022jp":
		return japanese.ISO2022JP
	case "euckr", "949":
		return korean.EUCKR
	case "gbk", "gb2312", "936":
		return simplifiedchinese.GBK
	case "gb18030":
		return simplifiedchinese.GB18030
	case "big5", "950":
		return traditionalchinese.Big5
	}
	for _, e := range charmap.All {
		if encodingKey(fmt.Sprint(e)) == key {
			return e
		}
	}
	return nil
}

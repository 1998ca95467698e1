package format

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// xmlEncoding finds the code page that an XML file declares. Text that it matches is not UTF-16, whatever it says.
var xmlEncoding = regexp.MustCompile(`^<\?xml[^>]*encoding=["']([^uU"'][^"']*)`)

// decode returns the source as UTF-8, as far as the file or the user says how.
// repairText deals with what remains.
func decode(s *Source) (io.Reader, error) {
	head, _ := s.Peek(s.Size()) // a failure shows at the next read
	if s.Sheet != "" {
		return s, nil
	}
	charset := wideCharset(head)
	if declared := xmlEncoding.FindSubmatch(head); declared != nil && s.In.Encoding == "" && !showsUTF8(head) {
		charset, _ = charsetNamed(string(declared[1])) // an unknown name is as good as none
	}
	if s.In.Encoding != "" {
		named, err := charsetNamed(s.In.Encoding)
		if err != nil {
			return nil, err
		}
		if charset == nil && !showsUTF8(head) {
			charset = named
		}
	}
	if charset == nil {
		return s, nil
	}
	return charset.NewDecoder().Reader(s), nil
}

// wideCharset tells UTF-16 and UTF-32 by a byte-order mark, or by where the zero bytes fall.
func wideCharset(head []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(parity int) bool { return 4*zeros[parity] > len(head) && 8*zeros[1-parity] < zeros[parity] }
	switch {
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")), mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(head, []byte("\xfe\xff")), mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// showsUTF8 reports whether the whole lines of head are UTF-8 and not merely ASCII.
func showsUTF8(head []byte) bool {
	if end := bytes.LastIndexAny(head, "\r\n"); end >= 0 && len(head)-end < len(head)/2 {
		head = head[:end]
	}
	return utf8.Valid(head) && utf8.RuneCount(head) < len(head)
}

func charsetNamed(name string) (encoding.Encoding, error) {
	aliases := map[string]string{
		"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874",
		"latin-1": "latin1", "mac-roman": "macintosh",
	}
	switch name = strings.ToLower(name); name {
	case "cp437":
		return charmap.CodePage437, nil
	case "cp850":
		return charmap.CodePage850, nil
	}
	if alias, ok := aliases[name]; ok {
		name = alias
	}
	charset, err := htmlindex.Get(name)
	if err != nil {
		return nil, fmt.Errorf("--encoding %q is unknown; give a name such as windows-1251 or shift_jis", name)
	}
	return charset, nil
}

// repairText drops byte-order marks and the end-of-file mark of DOS, and takes
// each byte that is not UTF-8 as Windows-1252. It reports whether there was one.
func repairText(block string) (repaired string, guessed bool) {
	block = strings.TrimSuffix(block, "\x1a")
	if utf8.ValidString(block) {
		return strings.ReplaceAll(block, "\ufeff", ""), false
	}
	var out strings.Builder
	for len(block) > 0 {
		r, size := utf8.DecodeRuneInString(block)
		if r == utf8.RuneError && size == 1 {
			if r = charmap.Windows1252.DecodeByte(block[0]); r == utf8.RuneError {
				r = rune(block[0]) // unassigned bytes must stay distinct
			}
		}
		if r != '\ufeff' {
			out.WriteRune(r)
		}
		block = block[size:]
	}
	return out.String(), true
}

// NoteCodePage says that some bytes were guessed at, which Lines.Guessed tells.
func (in Input) NoteCodePage() {
	in.Notef("the text is not UTF-8 and is taken as Windows-1252; --encoding names another code page")
}

package format

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
)

// maxXMLDepth is far beyond the nesting of any graph or sheet.
const maxXMLDepth = 256

// XML walks a document's elements. It expands no entities but XML's own five, and fetches nothing.
type XML struct {
	decoder *xml.Decoder
	depth   int
}

// NewXML reads r as UTF-8, whatever the document declares.
func NewXML(r io.Reader) *XML {
	decoder := xml.NewDecoder(r)
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	return &XML{decoder: decoder}
}

// Element is a start tag.
type Element struct {
	Name  string
	depth int
	tag   xml.StartElement
}

// Attribute returns the value of an attribute in any namespace, or "".
func (e Element) Attribute(name string) string {
	for _, attribute := range e.tag.Attr {
		if attribute.Name.Local == name {
			return attribute.Value
		}
	}
	return ""
}

// Line returns the line that the walk has reached.
func (x *XML) Line() int {
	line, _ := x.decoder.InputPos()
	return line
}

// Next returns the next element at any depth inside parent, or false at parent's end.
// The zero Element stands for the document.
func (x *XML) Next(parent Element) (Element, bool, error) { return x.walk(parent, nil) }

// Each visits the rest of the elements inside parent.
func (x *XML) Each(parent Element, visit func(Element) error) error {
	for {
		e, found, err := x.Next(parent)
		if !found {
			return err
		}
		if err := visit(e); err != nil {
			return err
		}
	}
}

// Text returns all the text up to the end of e.
func (x *XML) Text(e Element) (string, error) {
	var text []byte
	for {
		if _, found, err := x.walk(e, &text); !found {
			return string(text), err
		}
	}
}

func (x *XML) walk(parent Element, text *[]byte) (Element, bool, error) {
	for x.depth >= parent.depth {
		token, err := x.decoder.Token()
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return Element{}, false, fmt.Errorf("the XML is faulty or cut short: %s", Quote(syntax.Msg))
		} else if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return Element{}, false, err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if x.depth++; x.depth > maxXMLDepth {
				return Element{}, false, fmt.Errorf("the XML nests deeper than the limit of %d", maxXMLDepth)
			}
			return Element{token.Name.Local, x.depth, token}, true, nil
		case xml.EndElement:
			x.depth--
		case xml.CharData:
			if text != nil {
				*text = append(*text, token...)
			}
		}
	}
	return Element{}, false, nil
}

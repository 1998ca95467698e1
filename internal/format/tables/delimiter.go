package tables

import (
	"slices"
	"strings"

	"github.com/tsgpu/tsgpu/internal/format"
)

// DetectDelimiter picks, among the delimiters that split most lines, the one
// that leaves a number in most rows. A tie goes to the one that is rarer inside cells.
func DetectDelimiter(head *format.Lines) byte {
	const enoughLines = 200
	if head.Source.Sheet != "" {
		return ','
	}
	var texts []string
	for line, ok := head.Next(); ok && len(texts) < enoughLines; line, ok = head.Next() {
		if delimiter, declared := declaredDelimiter(line); declared && texts == nil {
			return delimiter
		}
		if trimmed := strings.Trim(line, " \t,;"); trimmed != "" && !format.IsComment(trimmed) {
			texts = append(texts, line)
		}
	}
	best, bestCount := byte(Blanks), -1
	for _, delimiter := range []byte("\t;|,") {
		if count, splits := rowsWithNumbers(texts, delimiter); splits && count > bestCount {
			best, bestCount = delimiter, count
		}
	}
	if best == ',' && commasAreDecimal(texts) || best == '\t' && tabsAreBlanks(texts) {
		return Blanks
	}
	return best
}

// declaredDelimiter reads the line "sep=;" with which a file tells Excel its delimiter.
func declaredDelimiter(line string) (byte, bool) {
	rest, found := strings.CutPrefix(strings.TrimPrefix(line, `"`), "sep=")
	if !found || rest == "" || strings.Trim(rest[1:], `" `) != "" {
		return 0, false
	}
	return rest[0], true
}

// rowsWithNumbers counts the lines that the delimiter splits a number from, and
// reports whether it splits most lines below any title.
func rowsWithNumbers(texts []string, delimiter byte) (count int, splits bool) {
	var rows, split int
	var cells []string
	for i, text := range texts {
		if cells, _ = splitCells(cells[:0], withoutRemark(text), delimiter); len(cells) >= 2 {
			rows, split = rows+1, split+1
			if slices.ContainsFunc(cells, format.IsNumber) {
				count++
			}
			continue
		}
		text = strings.TrimSpace(withoutRemark(text))
		endsInNumber := format.IsNumber(text[strings.LastIndexAny(text, " \t")+1:])
		if title := split == 0 && i < MaxTitleRows && !endsInNumber; !title {
			rows++
		}
	}
	return count, 2*split > rows && (split > 1 || count > 0 || len(texts) <= 2)
}

// commasAreDecimal reports whether blanks split the lines and every comma lies
// inside a number, but for those in the prose of a title.
func commasAreDecimal(texts []string) bool {
	numbers := 0
	for _, text := range texts {
		fields, _ := splitCells(nil, text, Blanks)
		for _, field := range fields {
			switch {
			case !strings.Contains(field, ","):
			case len(fields) > 1 && field[0] != ',' && format.IsNumber(field):
				numbers++
			case numbers > 0 || !strings.HasSuffix(field, ","):
				return false
			}
		}
	}
	return numbers > 0
}

// tabsAreBlanks reports whether spaces also part the numbers, as in a file aligned by hand.
func tabsAreBlanks(texts []string) bool {
	for _, text := range texts {
		cells, _ := splitCells(nil, text, '\t')
		if fields := format.Words(nil, text); len(fields) > len(cells) && AllNumbers(fields) && !AllNumbers(cells) {
			return true
		}
	}
	return false
}

package graphs

import (
	"regexp"
	"slices"
	"strings"

	"github.com/tsgpu/tsgpu/internal/format/tables"
)

var (
	fromNames = tables.Vocabulary{
		"from", "source", "src", "origin", "orig", "start", "tail", "init", "von", "u", "1", "i", "a",
	}
	toNames = tables.Vocabulary{
		"to", "target", "destination", "dest", "dst", "tgt", "sink", "end", "head", "term", "nach", "ziel", "v", "2",
		"j", "b",
	}
	edgeNames = tables.Vocabulary{
		"edge", "edgeid", "arc", "arcid", "link", "linkid", "road", "roadid", "segment", "segmentid", "name",
	}

	capacityWords = tables.Vocabulary{
		"capacity", "capacities", "cap", "kapazität", "kapazitaet", "capacité", "capacite", "capacidad",
	}
	upperWords = tables.Vocabulary{"upper", "ub", "ubound", "max", "maximum", "hi", "high", "limit"}
	lowerWords = tables.Vocabulary{"lower", "lb", "lbound", "min", "minimum", "lo", "low"}
	// limitedWords may stand beside those for a limit, unlike "speed".
	limitedWords = slices.Concat(capacityWords,
		tables.Vocabulary{"flow", "bound", "bnd", "limit", "load", "volume", "throughput", "arc", "edge"},
		tables.Vocabulary{"units", "amount", "quantity", "qty", "tonnes", "tons", "mw"})

	aheadWords = tables.Vocabulary{
		"forward", "forwards", "fwd", "ft", "ab", "uv", "ij", "ahead", "there", "out", "outbound", "outward",
	}
	backWords = tables.Vocabulary{
		"reverse", "reversed", "rev", "back", "backward", "backwards", "bwd", "tf", "ba", "vu", "ji", "return",
		"inbound", "opposite",
	}
	// sidePhrases are names of a direction in several words.
	sidePhrases = strings.NewReplacer(
		" from to ", " ft ", " to from ", " tf ", " a to b ", " ab ", " b to a ", " ba ", " r cost ", " reverse cost ",
		" r cap ", " reverse cap ", " r capacity ", " reverse capacity ")
	// accessWords may stand beside a direction above a column of yes and no.
	accessWords = tables.Vocabulary{"", "allowed", "allow", "open", "access"}

	unit = regexp.MustCompile(`\s*[(\[].*[)\]]$`)
	// joined splits names such as "maxflow" and "revcost".
	joined = regexp.MustCompile(`^(upper|lower|max|min|reverse|rev|back|r)(bound|limit|flow|load|cap|capacity|cost)$`)
)

// wordsOf returns the words of a column's name, less its unit.
func wordsOf(name string) (words []string) {
	for _, word := range tables.NameWords(unit.ReplaceAllString(name, "")) {
		if parts := joined.FindStringSubmatch(word); parts != nil {
			words = append(words, parts[1:]...)
		} else {
			words = append(words, word)
		}
	}
	return words
}

// sideOf returns a name without its word for a direction, and that direction: "reverse_cost" is "cost" and back.
func sideOf(name string) (stem []string, side way) {
	for word := range strings.FieldsSeq(sidePhrases.Replace(" " + strings.Join(wordsOf(name), " ") + " ")) {
		switch {
		case side == unsaid && slices.Contains(backWords, word):
			side = back
		case side == unsaid && slices.Contains(aheadWords, word):
			side = ahead
		case slices.Contains(capacityWords, word):
			stem = append(stem, capacityWords[0])
		default:
			stem = append(stem, word)
		}
	}
	return stem, side
}

// namesLimit reports whether a name is one of some words, alone or with what is limited: "lb", "min_flow".
func namesLimit(name string, words tables.Vocabulary) bool {
	stem, _ := sideOf(name)
	stem = slices.DeleteFunc(stem, func(word string) bool {
		return slices.Contains(limitedWords, word) && !slices.Contains(words, word)
	})
	return len(stem) > 0 && !slices.ContainsFunc(stem, func(word string) bool { return !slices.Contains(words, word) })
}

func namesLower(name string) bool { return namesLimit(name, lowerWords) }

func saysCapacity(name string) bool { return capacityWords.Mentions(strings.Join(wordsOf(name), " ")) }

func namesCapacity(name string) bool {
	return !namesLower(name) && (saysCapacity(name) || namesLimit(name, upperWords))
}

func namesLength(name string) bool {
	return tables.LengthNames.Mentions(name) || tables.LengthNames.Mentions(strings.Join(wordsOf(name), " "))
}

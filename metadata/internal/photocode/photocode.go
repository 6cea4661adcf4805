// Package photocode reads the codes by which a photograph is found in the
// albums of a photo archive.
package photocode

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Code is what could be understood of a typed code.
type Code struct {
	// Album is the key of the album that the code names or, failing that, of its first number.
	Album  string
	Ranges []Range
}

// Range is a run of photographs in one album. A single one has First equal to Last.
type Range struct {
	Album       string
	First, Last int64
}

// ErrBackwards reports a range such as A4-215～213.
var ErrBackwards = errors.New("a range ends before it begins")

const (
	album = `([A-Z]) ?(\d{1,2})`
	span  = `(\d{1,7})(?: ?[-~] ?(?:` + album + ` ?- ?)?(\d{1,7}))?\b`
)

var (
	// "A4-213~215", "A4-213~A4-215", and then ",220" for more in the same album.
	numbered = regexp.MustCompile(`\b` + album + ` ?- ?` + span)
	further  = regexp.MustCompile(`^ ?[,;] ?` + span)
	// "A04", and the bare numbers that may end the code: "A04 name,編號 213~215".
	albumKey = regexp.MustCompile(`^` + album + `\b`)
	bare     = regexp.MustCompile(`[,;] ?\d[-~,; \d]*$`)

	punctuation = strings.NewReplacer("〜", "~", "至", "~", "–", "-", "—", "-", "−", "-", "‐", "-", "、", ",", "編號", ",", "编号", ",")
	numerals    = strings.NewReplacer("(一)", "(1)", "(二)", "(2)", "(三)", "(3)", "(四)", "(4)", "(五)", "(5)",
		"(六)", "(6)", "(七)", "(7)", "(八)", "(8)", "(九)", "(9)", "(十)", "(10)", "畫像", "畫象", "画像", "画象", "其他", "其它")
)

// Parse reads a code. Albums gives the names of each known album by its key.
// Text that it does not understand is no error: a code may name a CD or a drawer.
func Parse(typed string, albums map[string][]string) (Code, error) {
	text := strings.Join(strings.Fields(punctuation.Replace(strings.ToUpper(norm.NFKC.String(typed)))), " ")
	code := Code{Album: namedAlbum(text, albums)}

	current, rest := code.Album, ""
	if !numbered.MatchString(text) && current != "" {
		rest = bare.FindString(text)
		text = ""
	}
	for {
		match := further.FindStringSubmatch(rest)
		if match != nil {
			rest = rest[len(match[0]):]
		} else if at := numbered.FindStringIndex(text); at != nil {
			match = numbered.FindStringSubmatch(text)
			current, match = key(match[1], match[2]), match[2:]
			text = text[at[1]:]
			rest = text
		} else {
			break
		}
		r := Range{Album: current}
		r.First, _ = strconv.ParseInt(match[1], 10, 64)
		r.Last = r.First
		if match[4] != "" {
			r.Last, _ = strconv.ParseInt(match[4], 10, 64)
		}
		if r.Last < r.First || match[2] != "" && key(match[2], match[3]) != current {
			return Code{}, ErrBackwards
		}
		code.Ranges = append(code.Ranges, r)
	}
	if code.Album == "" && len(code.Ranges) > 0 {
		code.Album = code.Ranges[0].Album
	}
	return code, nil
}

func namedAlbum(text string, albums map[string][]string) string {
	if match := albumKey.FindStringSubmatch(text); match != nil {
		return key(match[1], match[2])
	}
	text = plainName(text)
	found, longest := "", 0
	for key, names := range albums {
		for _, name := range names {
			if name = plainName(name); len(name) > longest && strings.HasPrefix(text, name) {
				found, longest = key, len(name)
			}
		}
	}
	return found
}

// plainName is the same for 照片檔（一） and 照片檔 (1).
func plainName(name string) string {
	return numerals.Replace(punctuation.Replace(strings.ReplaceAll(norm.NFKC.String(name), " ", "")))
}

// key writes A4 as A04.
func key(letter, digits string) string {
	number, _ := strconv.Atoi(digits)
	return fmt.Sprintf("%s%02d", letter, number)
}

// Package typed reads measurements and dates as cataloguers type them. It
// never guesses: a wrong number would file a record under the wrong size or
// century, while text that is not understood is merely left out of such searches.
package typed

import (
	"strings"

	"golang.org/x/text/width"
)

var spellings = strings.NewReplacer(
	"纪", "紀", "约", "約", "国", "國", "间", "間", "宽", "寬", "广", "廣", "纵", "縱", "横", "橫", "釐", "厘",
	"~", "-", "〜", "-", "–", "-", "—", "-", "−", "-", "至", "-",
	"×", "x", "✕", "x", "*", "x", "㎝", "cm", "㎜", "mm",
)

// fold leaves one spelling of everything, in lower case. Spaces are kept, one
// at a time, so that "18 4" is never read as 184.
func fold(text string) string {
	return spellings.Replace(strings.ToLower(strings.Join(strings.Fields(width.Fold.String(text)), " ")))
}

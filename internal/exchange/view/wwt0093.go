package view

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"tapian/internal/element"
	"tapian/internal/measure"
	"tapian/metadata"
)

// ForWWT0093 returns a view whose values are sorted and worded as WW/T 0093 asks.
func ForWWT0093(rubbing metadata.Record) metadata.Record {
	sorted := maps.Clone(WithMakersApart(rubbing))
	sorted[element.OtherTitles] = withoutRepeatsOfTitle(rubbing)

	delete(sorted, Size)
	for _, dimensions := range rubbing.Groups(element.Dimensions) {
		add(sorted, Size, wholeSize(dimensions))
	}

	// §5.23.5 asks only for what is unusual in the writing.
	delete(sorted, element.Inscriptions)
	for _, inscription := range rubbing.Groups(element.Inscriptions) {
		inscription = maps.Clone(inscription)
		if Text(inscription, element.Direction) == "右行" {
			delete(inscription, element.Direction)
		}
		add(sorted, element.Inscriptions, inscription)
	}

	if original := copyOf(rubbing, element.Original); original != nil {
		original[element.ChineseDate] = []any{dateOfOriginal(rubbing)}
		if cutting.MatchString(Text(original, element.Authenticity)) {
			move(original, element.Authenticity, element.Cutting)
		}
		sorted[element.Original] = []any{original}
	}
	return sorted
}

// cutting matches the words of §5.20.12, which catalogues often give under 真偽.
var cutting = regexp.MustCompile(`^[^，。；,;偽伪疑非]{0,8}(原刻|翻刻|重刻|摹刻|覆刻|帖刻|原[製制]|翻[製制])(本|石)?([(（].*[)）])?$`)

// withoutRepeatsOfTitle drops an other title that says only what the title does. One on a part of the stone stays.
func withoutRepeatsOfTitle(rubbing metadata.Record) []any {
	var kept []any
	for _, entry := range rubbing.Groups(element.OtherTitles) {
		isPlain := slices.Contains([]string{"", "別稱"}, Text(entry, element.Type))
		if !isPlain || Text(entry, element.Title) != Text(rubbing, element.Title) {
			kept = append(kept, entry)
		}
	}
	return kept
}

// plainSize matches a size that has a height and a width, and says nothing more.
var plainSize = func() *regexp.Regexp {
	const side = `[高縱纵長长寬宽廣广橫横:：\s]*[\d.]+\s*(?i:[cm]?m|in\.?|公分|厘米|釐米|毫米)?`
	return regexp.MustCompile(`^` + side + `[\s,，、×xX*＊]*` + side + `$`)
}()

// wholeSize keeps a size as it was typed if it says more than its height and width, as 175×75cm＋40×30cm（額） does.
func wholeSize(dimensions metadata.Record) string {
	typed := Text(dimensions, element.Value)
	if plainSize.MatchString(typed) {
		return describeSize(dimensions)
	}
	return strings.TrimSpace(Text(dimensions, element.Type) + " " + measure.WithUnit(typed, Text(dimensions, element.Unit)))
}

// formalTitle follows §5.2: the date of the rubbing, the date of the stone, the author, the title, and 拓片.
func formalTitle(view metadata.Record) string {
	// What the title says already is not said twice.
	title := Text(view, element.Title)
	var formal string
	for _, part := range []string{dateInEdition(view), dateOfOriginal(view), firstAuthor(view)} {
		if !strings.Contains(traditional.Replace(title), traditional.Replace(part)) {
			formal += part
		}
	}
	for _, ending := range []string{"[拓片]", "［拓片］", "拓片", "拓本", "拓"} {
		title = strings.TrimSuffix(title, ending)
	}
	return formal + title + "拓片"
}

// editionDate matches a date of rubbing as §5.21.2 words it, such as 宋拓, 清道光二年拓, 1957年拓 or 舊拓.
var editionDate = regexp.MustCompile(`(?:^|[\s，,；;、(（]|[刻石本])(` +
	`[約约傳传]?[北南晚早]?(?:[唐宋遼辽金元明清舊旧初近新\d]|五代|民[國国初]|中[華华]民[國国]|[現现當当]代|早期|[入出]土|` +
	`嘉靖|萬曆|万历|崇[禎祯]|[順顺]治|康熙|雍正|乾[隆嘉]|嘉[慶庆道]|道[光咸]|咸[豐丰同]|同[治光]|光[緒绪宣]|宣[統统])` +
	`[^\s，,；;、()（）拓搨刻]*?)(?:精|原石|[濃浓淡]?墨|朱|[烏乌]金|[蟬蝉]翼)?[拓搨]`)

// dateInEdition returns the date of rubbing that the edition states, or "".
func dateInEdition(view metadata.Record) string {
	found := editionDate.FindStringSubmatch(Text(view, element.Edition))
	if found == nil {
		return ""
	}
	return found[1] + "拓"
}

// traditional is for comparing the label of a dynasty with a text that may be in Simplified characters.
var traditional = strings.NewReplacer(
	"东", "東", "汉", "漢", "晋", "晉", "齐", "齊", "陈", "陳", "辽", "遼", "国", "國", "战", "戰",
	"后", "後", "吴", "吳", "凉", "涼", "赵", "趙", "刘", "劉", "闽", "閩", "华", "華",
)

// dateOfOriginal returns the Chinese date of the original, beginning with its dynasty, or else its dynasties.
func dateOfOriginal(view metadata.Record) string {
	date := Text(view, element.Original, element.ChineseDate)
	if date == "" {
		return strings.Join(dynastySpans.Texts(view), "、")
	}

	// The date may name its dynasty more shortly, as 漢建寧二年 does for 東漢, or more fully, as 大唐貞觀六年 does.
	dynasty := Text(view, element.Original, element.Dynasties, element.From)
	opening := strings.TrimLeft(traditional.Replace(date), "大皇有[〔（(")
	const qualifiers = "東西南北前後"
	namesDynasty := strings.HasPrefix(strings.TrimLeft(opening, qualifiers), strings.TrimLeft(dynasty, qualifiers))
	if namesDynasty && !likeADynasty.MatchString(date) {
		return date
	}
	return dynasty + date
}

// likeADynasty matches the reign periods that begin with the name of their own dynasty.
var likeADynasty = regexp.MustCompile(`^(元[統统貞贞]|唐隆|[漢汉]安)`)

var dynastySpans = Parse("original.dynasties:from~to")

// firstAuthor returns the first author of an inscription, or else the first maker of the original.
func firstAuthor(view metadata.Record) string {
	return cmp.Or(
		Text(view, element.Inscriptions, element.Authors, element.Name),
		Text(view, element.Original, element.Creators, element.Name),
	)
}

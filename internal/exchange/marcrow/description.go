package marcrow

import (
	"regexp"
	"slices"
	"strings"

	"tapian/internal/element"
)

// readTitle takes a title for the rubbing's, or for another title if the rubbing has one already.
func (r *reading) readTitle(f *field, codes string) {
	separator := ". "
	if f.hasChinese() {
		separator = " "
	}

	// A further $a is the title of another work on the same sheet.
	further := f.all("a")
	further = further[min(1, len(further)):]
	markRead(further)

	title := f.take(codes, separator)
	if !r.setText(element.Title, title, f.name("a")) {
		r.addOtherTitle(title, f.name("a"), nil)
	}
	r.readOtherTitles(further)
}

func (r *reading) readOtherTitles(titles []*subfield) {
	for _, s := range titles {
		r.addOtherTitle(s.take(), s.name, nil)
	}
}

// titleKind matches the names of the kinds of title that a stone has, and a title after such a name.
var titleKind = regexp.MustCompile(`^((?:[陰阴]?[首額额]|[中尾蓋盖側侧箋笺])[題题])(?:$|\s*[:：]\s*(.+))`)

// addOtherTitle adds a title. A label, or the start of the title, may say what kind it is.
func (r *reading) addOtherTitle(title, source string, labels []*subfield) {
	kind := ""
	if parts := titleKind.FindStringSubmatch(title); parts != nil && parts[2] != "" {
		kind, title = parts[1], parts[2]
	}
	for _, label := range labels {
		if titleKind.MatchString(trimPunctuation(label.text)) {
			kind = label.take()
		}
	}
	if title == "" || title == r.Cells[element.Title] && kind == "" {
		return
	}

	entry := r.add(element.OtherTitles, element.Title, title, source)
	r.setText(join(entry, element.Type), kind, source)
}

// readMedium passes over a designation of the material that only says that the item is a rubbing.
func (r *reading) readMedium(designations []*subfield) {
	for _, s := range designations {
		medium := strings.ToLower(unbracket(trimPunctuation(s.text)))
		s.read = slices.Contains([]string{"拓片", "拓本", "rubbing"}, medium)
	}
}

func (r *reading) readSizes(sizes []*subfield) {
	r.addEach(element.Dimensions, element.Value, sizes)
}

// readSubject adds a heading with its subdivisions, as catalogues show it.
func (r *reading) readSubject(f *field, headingCodes, subdivisionCodes string) {
	names := f.all(headingCodes)
	heading := peekName(names)
	markRead(names)
	if subdivisions := f.take(subdivisionCodes, "--"); subdivisions != "" {
		heading = strings.TrimPrefix(heading+"--"+subdivisions, "--")
	}
	r.add(element.Subjects, "", heading, f.name("a"))
}

// readShelfMark takes a call number, unless there is one already.
func (r *reading) readShelfMark(tag, codes string) {
	for _, f := range r.tagged(tag) {
		parts := f.all(codes)
		if parts != nil && r.setText(shelfMarkPath, f.peek(codes, " "), parts[0].name) {
			f.take(codes, " ")
		}
	}
}

// languages has the built-in languages by their codes in MARC.
var languages = map[string]string{
	"chi": "漢文", "zho": "漢文", "lzh": "漢文", "mnc": "滿文", "mon": "蒙文", "san": "梵文", "syr": "敘利亞文",
	"tib": "藏文", "jpn": "日文", "eng": "英文", "fre": "法文", "ger": "德文",
}

// readLanguages leaves unread a code that is not that of a built-in language.
func (r *reading) readLanguages(codes []*subfield) {
	const codeLength = 3
	for _, s := range codes {
		s.read = true
		// Older records run several codes together.
		for code := range slices.Chunk([]byte(s.text), codeLength) {
			language, known := languages[string(code)]
			r.add(languagesPath, "", language, s.name)
			s.read = s.read && known
		}
	}
}

// takeNote reads a note with its own punctuation.
func takeNote(f *field, codes string) string {
	var texts []string
	for _, s := range f.all(codes) {
		s.read = true
		texts = append(texts, s.text)
	}
	return strings.Join(texts, " ")
}

// labelled matches the value that follows one of some labels at the start of a sentence.
func labelled(labels string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)(?:^|[。；;]|\. )\s*(?:` + labels + `)\s*[:：]\s*([^。；;]+?)(?:[。；;]|\. [A-Z][a-z ]+:|$)`)
}

// These patterns find the facts that a note states outright.
var (
	stoneDateNote = labelled(`(?:刻石|刻立|立石|立碑|鐫刻|镌刻|原石|原刻|金石|原器)(?:年代|時間|时间|日期|年月)|` +
		`date of (?:the )?(?:original(?: stone| object)?|stone|stele|inscription|engraving|carving)`)
	rubbingDateNote = labelled(`(?:傳拓|传拓|拓印|拓製|拓制|椎拓)(?:年代|時間|时间|日期)|date of (?:the )?rubbing`)
	findSpotNote    = labelled(`出土地[點点]?|find-?spot`)
	erectedAtNote   = labelled(`(?:刻立|立石|立碑|刻石)地[點点]?`)
	stoneHolderNote = labelled(`原石(?:現|现)[藏存]地?|(?:present )?location of (?:the )?(?:original|stone|stele)`)
	scriptNote      = regexp.MustCompile(`^(?:(?:書體|书体|字體|字体)[:：]\s*)?([正楷隸隶篆行草][書书])(?:$|[,，。.;；])`)
)

// readNote keeps a note whole in the remarks, and also fills the cells that it speaks of.
func (r *reading) readNote(note, source string) {
	r.addRemark(note, source)
	if r.isExported21 {
		// Tapian's own record has these facts in their fields.
		return
	}

	stated := func(pattern *regexp.Regexp) string {
		if match := pattern.FindStringSubmatch(note); match != nil {
			return trimPunctuation(match[1])
		}
		return ""
	}
	r.setStoneDate(stated(stoneDateNote), source)
	r.setText(rubbingDatePath, stated(rubbingDateNote), source)
	r.setText(findSpotPath, stated(findSpotNote), source)
	r.setText(erectedAtPath, stated(erectedAtNote), source)
	r.setText(stoneHolderPath, stated(stoneHolderNote), source)
	r.setText(scriptPath, stated(scriptNote), source)
}

// isText is false of the subfields that hold a link to an authority, the name of a scheme, or pinyin.
func isText(s *subfield) bool {
	return s.code >= "a" && s.code <= "z"
}

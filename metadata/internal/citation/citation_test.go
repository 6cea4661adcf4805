package citation

import (
	"regexp"
	"slices"
	"testing"
)

func by(name, nationality, role string) []Author { return []Author{{name, nationality, role}} }

type example struct {
	want string
	ref  Reference
}

func check(t *testing.T, examples []example) {
	t.Helper()
	for _, e := range examples {
		if got := e.ref.String(); got != e.want {
			t.Errorf("got  %s\nwant %s", got, e.want)
		}
	}
}

// These are all the examples of 附錄III. Its Western rules mix in full-width
// punctuation where their examples have ASCII; the examples are followed.
func TestExamplesOfTheSpecification(t *testing.T) {
	const institute = "中央研究院歷史語言研究所"
	check(t, []example{
		{"簡牘整理小組編，《居延漢簡補編》（台北：中央研究院歷史語言研究所，1998）。", Reference{
			Type: "專書", Authors: by("簡牘整理小組", "中", "編"), Title: "居延漢簡補編",
			Place: "台北", Publisher: institute, Date: "1998"}},
		{"李振宏、孫英民著，《居延漢簡人名編年》（北京：中國社會科學院出版社，1997）。", Reference{
			Type: "專書", Authors: []Author{{"李振宏", "中", "著"}, {"孫英民", "中", "著"}}, Title: "居延漢簡人名編年",
			Place: "北京", Publisher: "中國社會科學院出版社", Date: "1997"}},
		{"〔日〕大庭脩著、林劍鳴等譯，《秦漢法制史研究》（上海：上海人民出版社，1991）。", Reference{
			Type: "專書", Authors: []Author{{"大庭脩", "日", "著"}, {"林劍鳴等", "中", "譯"}}, Title: "秦漢法制史研究",
			Place: "上海", Publisher: "上海人民出版社", Date: "1991"}},
		{"Michael Loewe, Records of Han Administration, Cambridge: Cambridge University Press, 1967.", Reference{
			Type: "專書", Western: true, Authors: by("Michael Loewe", "英", "著"), Title: "Records of Han Administration",
			Place: "Cambridge", Publisher: "Cambridge University Press", Date: "1967"}},
		{"蘇瑩輝著，〈中央圖書館所藏漢簡中的新史料〉，《大陸雜誌》3.1（1951/07）：23-25。", Reference{
			Type: article, ArticleAuthors: by("蘇瑩輝", "中", "著"), ArticleTitle: "中央圖書館所藏漢簡中的新史料",
			Title: "大陸雜誌", Volume: "3.1", Date: "1951/07", ArticlePages: "23-25"}},
		{"〔日〕波多野太郎著，〈馬王堆出土老子考〉，《東方宗教》47（1976/04）：1-11。", Reference{
			Type: article, ArticleAuthors: by("波多野太郎", "日", "著"), ArticleTitle: "馬王堆出土老子考",
			Title: "東方宗教", Volume: "47", Date: "1976/04", ArticlePages: "1-11"}},
		{"Michael Loewe, “The Study of Han Wooden Documents: Recent Developments,” T'oung Pao 79(1993): 154-159.", Reference{
			Type: article, Western: true, ArticleAuthors: by("Michael Loewe", "英", "著"),
			ArticleTitle: "The Study of Han Wooden Documents: Recent Developments",
			Title:        "T'oung Pao", Volume: "79", Date: "1993", ArticlePages: "154-159"}},
		{"Robin D. S. Yates, “Social Status in the Ch`in: Evidence from the Yun-Meng Legal Documents. Part One: Commoners,” " +
			"Harvard journal of Asiatic Studies 47.1(1987): 197-237.", Reference{
			Type: article, Western: true, ArticleAuthors: by("Robin D. S. Yates", "", "著"),
			ArticleTitle: "Social Status in the Ch`in: Evidence from the Yun-Meng Legal Documents. Part One: Commoners",
			Title:        "Harvard journal of Asiatic Studies", Volume: "47.1", Date: "1987", ArticlePages: "197-237"}},
		// The rule has neither 收錄於 nor 頁. Both examples do, and are followed.
		{"夏鼐著，〈新獲之敦煌漢簡〉，收錄於夏鼐著，《考古學論文集》（北京：中國科學院考古研究所，1961），頁73-93。", Reference{
			Type: chapter, ArticleAuthors: by("夏鼐", "中", "著"), ArticleTitle: "新獲之敦煌漢簡", ArticlePages: "73-93",
			Authors: by("夏鼐", "中", "著"), Title: "考古學論文集", Place: "北京", Publisher: "中國科學院考古研究所", Date: "1961"}},
		// The source has a comma between 》 and （, against its rule and the
		// example above. The rule is followed. The 年 is taken as typed.
		{"〔瑞士〕Bo Sommerström著，〈Sven Hedin, Folke Bergman, and 夏義普〉，" +
			"收錄於大庭脩編，《漢簡研究的現狀與展望》（京都：關西大學出版部，1993年），頁22-36。", Reference{
			Type: chapter, ArticleAuthors: by("Bo Sommerström", "瑞士", "著"), ArticleTitle: "Sven Hedin, Folke Bergman, and 夏義普",
			Authors: by("大庭脩", "日", "編"), Title: "漢簡研究的現狀與展望",
			Place: "京都", Publisher: "關西大學出版部", Date: "1993年", ArticlePages: "22-36"}},
		// The rule has neither "in" nor "pp."; the example is followed.
		{"A. F. P. Hulsewe, “The Legalists and the Laws of Ch`in,” " +
			"in W. L. Idema ed. Leyden studies in sinology (Leiden: Brill, 1981), pp.1-33.", Reference{
			Type: chapter, Western: true, ArticleAuthors: by("A. F. P. Hulsewe", "", "著"),
			ArticleTitle: "The Legalists and the Laws of Ch`in", ArticlePages: "1-33",
			Authors: by("W. L. Idema", "", "編"), Title: "Leyden studies in sinology", Place: "Leiden", Publisher: "Brill", Date: "1981"}},
		{"吳昌廉著，《漢代邊郡障隧組織—漢簡與漢代邊郡制度之研究》（台北：文化大學史學研究所博士論文，1983）。", Reference{
			Type: thesis, Authors: by("吳昌廉", "中", "著"), Title: "漢代邊郡障隧組織—漢簡與漢代邊郡制度之研究",
			Place: "台北", Publisher: "文化大學史學研究所博士論文", Date: "1983"}},
		{"Jack L. Dull, A Historical Introduction to the Apocryphal (Ch'an-Wei) Texts of the Han Dynasty, " +
			"PHD, University of Washington, 1966.", Reference{
			Type: thesis, Western: true, Authors: by("Jack L. Dull", "美", "著"),
			Title: "A Historical Introduction to the Apocryphal (Ch'an-Wei) Texts of the Han Dynasty",
			Place: "Seattle", Publisher: "PHD:University of Washington", Date: "1966"}},
		{"簡牘整理小組編，「居延漢簡新校釋文」，台北：中央研究院歷史語言研究所，2003。（未出版）", Reference{
			Type: unpublished, Authors: by("簡牘整理小組", "中", "編"), Title: "居延漢簡新校釋文",
			Place: "台北", Publisher: institute, Date: "2003"}},
	})
}

func TestBeyondTheExamples(t *testing.T) {
	check(t, []example{
		{"", Reference{Title: " ", Authors: by(" ", "日", "著")}},
		{"《金石萃編》（1805）。", Reference{Type: "其他", Title: "金石萃編", Date: "1805"}},
		{"吳昌廉著，《漢簡》。", Reference{Type: thesis, ArticleTitle: "漢簡", ArticleAuthors: by("吳昌廉", "中", "著")}},
		{"“Han Slips.”", Reference{Type: article, Western: true, ArticleTitle: "Han Slips"}},
		{"“Whose Shrine?” Early China.", Reference{Type: article, Western: true, ArticleTitle: "Whose Shrine?", Title: "Early China"}},
		{"“Slips,” in Loewe, Essays, p.7.", Reference{
			Type: chapter, Western: true, ArticleTitle: "Slips", Authors: by("Loewe", "", "著"), Title: "Essays", ArticlePages: "7"}},
		{"A, B and C eds., Essays, n.d.", Reference{
			Western: true, Authors: []Author{{"A", "", "編"}, {"B", "", "編"}, {"C", "", "編"}}, Title: "Essays", Date: "n.d."}},
		{"Loewe, “Notes,” Cambridge, 2003. (Unpublished)", Reference{
			Type: unpublished, Western: true, Authors: by("Loewe", "", "著"), Title: "Notes", Place: "Cambridge", Date: "2003"}},
	})
}

func TestMissingPartsLeaveNoPunctuation(t *testing.T) {
	stray := regexp.MustCompile(`^[，：。,:. ]|[，：（(,:] ?[，：。）),:.]|《》|〈〉|「」|“[,.]?”|  |\.\.| $|(收錄於|頁)[，。]`)
	for _, kind := range []string{"專書", article, chapter, thesis, unpublished} {
		for mask := range 1 << 10 {
			field := func(bit int) string { return "X"[:mask>>bit&1] }
			r := Reference{
				Type: kind, Western: field(0) != "", Title: field(1), Volume: field(2), Authors: by(field(3), "日", "編"),
				ArticleTitle: field(4), ArticlePages: field(5), ArticleAuthors: by(field(6), "日", "著"),
				Place: field(7), Publisher: field(8), Date: field(9),
			}
			if got := r.String(); stray.MatchString(got) {
				t.Fatalf("%+v gives %q", r, got)
			}
		}
	}
}

func TestOnlyWesternTitlesAreItalic(t *testing.T) {
	r := Reference{Type: article, ArticleTitle: "Slips", Title: "T'oung Pao", Volume: "79"}
	if got, want := r.Spans(), []Span{{"〈Slips〉，《T'oung Pao》79。", false}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	r.Western = true
	if got, want := r.Spans(), []Span{{"“Slips,” ", false}, {"T'oung Pao", true}, {" 79.", false}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestShort(t *testing.T) {
	for want, r := range map[string]Reference{
		"〈老子考〉":   {ArticleTitle: "老子考", Title: "東方宗教"},
		"《東方宗教》":  {Title: "東方宗教"},
		"“Slips”": {Western: true, ArticleTitle: "Slips", Title: "Essays"},
		"Essays":  {Western: true, Title: "Essays"},
		"":        {},
	} {
		if got := r.Short(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

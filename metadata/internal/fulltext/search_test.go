package fulltext

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"tapian/internal/testenv"
	"tapian/metadata/internal/hanzi"
)

// indexOf makes a public document of each list of texts, numbered from 1.
func indexOf(documents ...[]Text) *Index {
	x := NewIndex(hanzi.NewFolder(nil))
	for i, texts := range documents {
		x.Put(Document{Number: i + 1, Public: true, Texts: texts})
	}
	return x
}

// parse knows two elements.
func parse(query string) *Expression {
	return Parse(hanzi.NewFolder(nil), query, func(name string) []string {
		return map[string][]string{"題名": {"title"}, "title": {"title"}, "典藏": {"holding"}}[name]
	})
}

func texts(w Weight, values ...string) (all []Text) {
	for _, value := range values {
		all = append(all, Text{Value: value, Weight: w})
	}
	return all
}

func TestMatching(t *testing.T) {
	for _, c := range []struct {
		texts       []Text
		finds, nots []string
	}{
		{texts(Body, "漢故〔衙〕至\n墓誌"), []string{"", "汉", "衙至", "至墓志", "墓志\u3000漢", "墓\n漢"}, []string{"漢衙", "至衙", "漢 碑", "han"}},
		{texts(Name, "武梁", "祠堂"), []string{"武 堂", "wu tang"}, []string{"梁祠", "liangci"}},
		{texts(Title, "28107-01", "D339/SB:1"), []string{"28107-01", "107", "ｄ339/sb:1"}, []string{"2810701", "d339sb"}},
		{texts(Body, "□𠀀⿰金會"), []string{"□", "𠀀", "□𠀀⿰", "⿰金会"}, []string{"𠀁", "□□", "⿱金會"}},
		{texts(Body, "\u4E01\u4E02"), nil, []string{"\u024E"}},
		{texts(Body, "a\xffb\x00c"), []string{"a\xffb", "c"}, []string{"ab", "bc"}},
		{texts(Title, "武梁祠"), []string{"wuliangci", "wu liang ci", "Wǔliáng", "WU'LIANG’CI"}, []string{"wulian", "uliang", "wuci"}},
		{texts(Name, "長樂"), []string{"changle", "zhangyue"}, []string{"changl"}},
		{texts(Name, "呂"), []string{"lv", "lu", "lü", "Lǚ"}, nil},
		{texts(Name, "路"), []string{"lu"}, []string{"lv", "lü"}},
		{texts(Name, "西安"), []string{"xian", "xi'an"}, nil},
		{texts(Name, "先"), []string{"xian"}, []string{"xi'an", "xi", "'"}},
		{texts(Body, "Wuliang Shrine"), []string{"wuliang", "shrine"}, nil},
		{texts(Reading, "君諱全，字景完。\n敦煌 效穀人也"), []string{"諱全字景完", "完敦煌效谷", "全。字", "景完、敦", `"全 字"`, "。"}, []string{"諱字", "、", `"讳全"`}},
		{texts(Body, "君諱全，字景完"), []string{"全，字"}, []string{"全字"}},
		{
			texts(Reading, "皇后／萬歲」千秋[無]极（極）樂"),
			[]string{"皇后萬歲千秋無極", "無極樂", `"無極樂"`, `"無极樂"`, "[無]极（極）樂", "無極（極）樂", "秋(秋)無", "後", `"后"`, `"極"`},
			[]string{"無樂", `"後"`, "千秋極"},
		},
		{texts(Reading, "在甲乙（丙丁）之太和（元）年（？）造（"), []string{"在甲乙之", "在丙丁之", "乙丙丁之", "太和元年造", "太和年", "年?造"}, []string{"在甲丙", "在之", "在丁"}},
		{texts(Reading, "天⿰金會（鐀）地⿱山⿰山山也"), []string{"天鐀地", "天?地", "地□也", "天⿰金會地"}, []string{"天地", "地??也"}},
		{texts(Reading, "太和□年，何為？答曰"), []string{"太和?年", "太和□年", "太？？年", "?和", "為?答", "為答", "答?", `"和□年"`}, []string{"太和年", "太和元年", "?太", "曰?", "太?年", `"太□"`}},
		{texts(Reading, "太和元年"), []string{"太和□年", "太和?年", `"太和?年"`}, []string{`"太和□年"`, "□", "?", "太和??年"}},
		{texts(Reading, "廿二年卅日四十人"), []string{"二十二年", "卄二", "年三十日卌人", "二十二年三十日四十", "?二年", `"廿二"`}, []string{`"二十二"`, "二十三", "四十日"}},
		{texts(Name, "太和二十二年"), []string{"太和廿二年"}, []string{`"廿"`}},
		{texts(Title, "曹全碑"), []string{"曹 OR 張", "張 OR 王 OR 曹", "碑 -張", "-張", "張 OR -王", `“曹全`, "碑 -全曹"}, []string{"張 OR 王", "碑 -曹", "-cao", "曹 or 張", "張 曹 OR 碑", `-"碑"`}},
		{texts(Title, "28107-01", "A OR"), []string{"-01", "28107 -01", `"28107"`, "A OR", "OR", "-"}, []string{`-"01"`, `"2810"`, `"8107"`, "-28107"}},
		{[]Text{{Value: "筒12", Weight: Body, WholeNumbers: true}, {Value: "筒130", WholeNumbers: true, Shared: true}}, []string{"筒12", "筒", "130"}, []string{"筒1", "筒13", "2"}},
		{
			[]Text{{Element: "title", Value: "曹全碑"}, {Element: "titles", Value: "張遷", Weight: Name}, {Element: "holding.room", Value: "東庫", Weight: Aside}},
			[]string{"題名:曹", "題名：全碑", "TITLE:caoquan", "題名: 曹", `題名:"曹全"`, "典藏:東庫", "典藏:?", "-題名:張", "題名:張 OR 題名:曹"},
			[]string{"題名:張", "題名:zhang", "東庫", "典藏:曹", "-典藏:?", "作者:曹"},
		},
		{texts(Body, "題名: 某", "title:x"), []string{"題名: 某", "title:x", "題名:"}, []string{"title:y", "題名:?"}},
		{[]Text{{Element: "title", Value: "隸書", Weight: Name, Shared: true}}, []string{"隶书", "lishu", "題名:隸"}, []string{"-隸", "典藏:隸"}},
		{[]Text{{Value: "庫房", Shared: true, Restricted: true}}, []string{"-庫"}, []string{"庫", "ku"}},
		{[]Text{{Value: "後魏", IsAlias: true, Shared: true}, {Value: "楷", IsAlias: true, Shared: true}}, []string{"后魏", "楷"}, []string{"後", `"後魏"`}},
		{texts(Body, "碑"), []string{strings.Repeat("碑 ", 16) + "無"}, []string{strings.Repeat("碑 ", 15) + "無", strings.Repeat("a", 999)}},
	} {
		x := indexOf(c.texts)
		for _, query := range slices.Concat(c.finds, c.nots) {
			if got, want := x.Search(Query{Expression: parse(query)}).Total == 1, slices.Contains(c.finds, query); got != want {
				t.Errorf("%q in %v: found is %v", query, c.texts, got)
			}
		}
	}
}

func TestRankAndPaging(t *testing.T) {
	x := indexOf(texts(Body, "wu"), texts(Name, "武"), texts(Name, "wu"), texts(Title, "武梁"), texts(Title, "wu liang"),
		texts(Title, "武梁", "武"), texts(Title, "Wu"), texts(Body, "wu"))
	for _, c := range []struct {
		query Query
		want  []int
	}{
		{Query{Expression: parse("wu")}, []int{7, 6, 5, 4, 3, 2, 1, 8}},
		{Query{Expression: parse("wu"), Newest: true, Offset: 5, Limit: 2}, []int{2, 8}},
		{Query{Offset: -1, Limit: 2}, []int{1, 2}},
		{Query{Newest: true, Limit: 2}, []int{8, 7}},
		{Query{Offset: math.MaxInt, Limit: math.MaxInt}, nil},
	} {
		if got := x.Search(c.query); got.Total != 8 || !slices.Equal(got.Numbers, c.want) {
			t.Errorf("%+v: got %+v, want %v", c.query, got, c.want)
		}
	}
}

func TestAccessFiltersAndFacets(t *testing.T) {
	han, tang := Facet{"dynasty", "漢"}, Facet{"dynasty", "唐"}
	x := indexOf()
	put := func(number int, collection string, public bool, texts []Text, facets []Facet, years *[2]int) {
		x.Put(Document{Number: number, Collection: collection, Public: public, Texts: texts, Facets: facets, Years: years})
	}
	put(1, "a", true, []Text{{Value: "碑", Weight: Body}, {Value: "碑", Restricted: true}}, []Facet{han, han}, &[2]int{25, 220})
	put(2, "a", false, texts(Name, "碑"), []Facet{han}, nil)
	put(3, "b", true, append(texts(Name, "碑"), Text{Value: "密", Restricted: true}), []Facet{han, tang}, &[2]int{618, 907})
	inA := func(collection string) bool { return collection == "a" }
	for _, c := range []struct {
		query  Query
		want   []int
		counts []Count
	}{
		{Query{Expression: parse("碑")}, []int{3, 1}, []Count{{"漢", 2}, {"唐", 1}}},
		{Query{Expression: parse("碑"), Covers: inA}, []int{1, 2, 3}, []Count{{"漢", 3}, {"唐", 1}}},
		{Query{Expression: parse("密"), Covers: inA}, nil, nil},
		{Query{Expression: parse("mi")}, nil, nil},
		{Query{Filters: []Facet{han, tang}}, []int{3}, []Count{{"唐", 1}, {"漢", 1}}},
		{Query{Filters: []Facet{{"dynasty", "宋"}}}, nil, nil},
		{Query{From: new(220), To: new(617)}, []int{1}, []Count{{"漢", 1}}},
		{Query{To: new(25), Covers: inA}, []int{1}, []Count{{"漢", 1}}},
	} {
		got := x.Search(c.query)
		if got.Total != len(c.want) || !slices.Equal(got.Numbers, c.want) || !slices.Equal(got.Facets["dynasty"], c.counts) {
			t.Errorf("%+v: got %+v, want %v and %v", c.query, got, c.want, c.counts)
		}
	}
}

func TestSlotsAreReusedAcrossBlocks(t *testing.T) {
	const n = (blocksPerWorker+1)*blockSlots + 7 // These are enough for a second goroutine.
	x := indexOf()
	for _, value := range []string{"舊", "新"} {
		for i := range n {
			x.Put(Document{Number: i, Public: true, Texts: texts(Title, value)})
		}
	}
	x.Remove(n - 2)
	x.Remove(-1)
	want := Result{n - 1, []int{n - 1, n - 3}, map[string][]Count{}, new(YearCounts)}
	if got := x.Search(Query{Expression: parse("xin"), Newest: true, Limit: 2}); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v of %d, want %v of %d", got.Numbers, got.Total, want.Numbers, want.Total)
	}
	if x.Search(Query{Expression: parse("舊")}).Total != 0 || len(x.blocks) != n/blockSlots+1 {
		t.Errorf("replaced documents remain among %d blocks", len(x.blocks))
	}
}

func TestTheFormThatWasAskedForComesFirst(t *testing.T) {
	x := indexOf(texts(Title, "其後碑"), texts(Reading, "其後"), texts(Reading, "其後，其后"), texts(Reading, "二十"), texts(Reading, "廿"),
		texts(Reading, "和元年"), texts(Reading, "和□年"))
	for query, want := range map[string][]int{
		"后": {3, 1, 2}, "後": {1, 2, 3}, "其后": {1, 3, 2}, "廿": {5, 4}, "二十": {4, 5}, "和□年": {7, 6}, "和?年": {6, 7},
	} {
		testenv.Equal(t, query, x.Search(Query{Expression: parse(query)}).Numbers, want)
	}
}

func TestHints(t *testing.T) {
	for query, want := range map[string][]Hint{
		`曹全 "其 後" -碑 題名:甲 OR 乙?丙 D339/SB:1 28107-01 5"`: nil,
		`曹 "全碑`:                          {{UnclosedQuote, `"全碑`}},
		"曹 OR":                           {{StrayOr, "OR"}},
		"提名:曹":                           {{UnknownElement, "提名"}},
		`曹 - "" 題名:`:                     {{NothingAfter, "-"}, {NothingAfter, `""`}, {NothingAfter, "題名:"}},
		"??":                             {{OnlyWildcards, "??"}},
		"甲? 乙? 丙? 丁? 戊?":                 {{TooManyWildcards, "戊?"}},
		strings.Repeat("碑 ", 16) + "甲 乙": {{TooManyWords, "甲 乙"}},
	} {
		testenv.Equal(t, query, parse(query).Hints, want)
	}
}

func TestOrdersAndYears(t *testing.T) {
	x := indexOf()
	for i, key := range []string{"b", "", "a", "b", "c"} {
		x.Put(Document{Number: i + 1, Public: true, SortKeys: [Orders]string{"z", key}, Years: &[2]int{100 * i, 100*i + 150}})
	}
	x.Put(Document{Number: 6, Public: true, Years: &[2]int{-1 << 40, 50}})
	x.Put(Document{Number: 7, Years: &[2]int{1900, 1900}})
	testenv.Equal(t, "by key", x.Search(Query{Order: &Order{Key: 1}}).Numbers, []int{3, 1, 4, 5, 2, 6})
	testenv.Equal(t, "reversed", x.Search(Query{Order: &Order{Key: 1, Reversed: true}, Offset: 1, Limit: 2}).Numbers, []int{4, 1})

	years := x.Search(Query{}).Years
	first, last, _ := years.Span()
	testenv.Equal(t, "span", [2]int{first, last}, [2]int{0, 550})
	for from := -100; from < 700; from += 50 {
		narrowed := x.Search(Query{From: &from, To: new(from + 49)})
		testenv.Equal(t, "a bar", years.Overlapping(from, from+49), narrowed.Total)
	}
}

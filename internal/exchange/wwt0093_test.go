package exchange_test

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"tapian/internal/app"
	"tapian/internal/exchange/column"
	"tapian/internal/testenv"
	"tapian/internal/testsite"
	"tapian/metadata"
)

// xmlElement is any element of an export.
type xmlElement struct {
	XMLName  xml.Name
	Text     string       `xml:",chardata"`
	Children []xmlElement `xml:",any"`
}

// leaves gives "path=text" for each element below this one that has a text, in order.
func (e xmlElement) leaves(prefix string) []string {
	var found []string
	for _, child := range e.Children {
		path := prefix + child.XMLName.Local
		if child.Children == nil {
			found = append(found, path+"="+child.Text)
		}
		found = append(found, child.leaves(path+"/")...)
	}
	return found
}

// leavesOfFirstRecord keeps those whose paths begin with a prefix.
func leavesOfFirstRecord(t *testing.T, export, prefix string) []string {
	t.Helper()
	var document xmlElement
	testsite.Must(t, xml.Unmarshal([]byte(export), &document))
	return slices.DeleteFunc(document.Children[0].leaves(""), func(leaf string) bool { return !strings.HasPrefix(leaf, prefix) })
}

// typedValue is a value for the element at a path, which is that of a sheet's column.
type typedValue struct{ path, value string }

// readWorkedRecord returns what is typed for a record in testdata, and all the leaves that its export must have.
func readWorkedRecord(t *testing.T, name string) (typed []typedValue, want []string) {
	file, err := os.ReadFile("testdata/wwt0093/" + name + ".txt")
	testsite.Must(t, err)
	for line := range strings.Lines(string(file)) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		cells := append(strings.Split(strings.TrimSpace(line), "|"), "")
		if cells[0] != "" {
			typed = append(typed, typedValue{cells[0], cells[1]})
		}
		if cells[2] != "" {
			want = append(want, cells[2]+"="+cmp.Or(cells[3], cells[1]))
		}
	}
	return typed, want
}

// byKind divides the values of a row between the original and the rubbing, which it links to that original.
func byKind(typed []typedValue) (original, rubbing []typedValue) {
	for _, v := range typed {
		if path, ok := strings.CutPrefix(v.path, column.OriginalPrefix); ok {
			original = append(original, typedValue{path, v.value})
		} else {
			rubbing = append(rubbing, v)
		}
	}
	return original, append(rubbing, typedValue{"original", "SU0001"})
}

func enterBySheet(t *testing.T, site *testsite.Site, typed []typedValue) {
	var headings, cells []string
	for _, v := range typed {
		headings = append(headings, column.Heading(metadata.Rubbings, v.path, "zh-Hans"))
		cells = append(cells, v.value)
	}
	var sheet strings.Builder
	testsite.Must(t, csv.NewWriter(&sheet).WriteAll([][]string{headings, cells}))

	c := catalogue{Catalogue: site.Catalogue, t: t, viewer: admin}
	c.wantImported(sheet.String(), counts{Created: 1})
	c.wantImported(sheet.String(), counts{Unchanged: 1})
}

func enterByForm(_ *testing.T, site *testsite.Site, typed []typedValue) {
	post := func(kind *metadata.Kind, values []typedValue) {
		form := url.Values{}
		var controls []string
		for _, v := range values {
			form.Set(v.path, v.value)
			controls = append(controls, `name="`+v.path+`"`)
		}
		body := strings.NewReader(form.Encode())
		saved := site.Admin.Do("POST", "/staff/"+kind.Plural+"/new", body, "Content-Type", "application/x-www-form-urlencoded")
		site.Admin.Get(saved.Want(303).Header.Get("Location")).Want(200, controls...)
	}
	original, rubbing := byKind(typed)
	post(metadata.Originals, original)
	post(metadata.Rubbings, rubbing)
}

func enterByAPI(t *testing.T, site *testsite.Site, typed []typedValue) {
	post := func(kind *metadata.Kind, values []typedValue) {
		var fields any
		for _, v := range values {
			fields = withValue(fields, strings.Split(v.path, "."), v.value)
		}
		body, err := json.Marshal(fields)
		testsite.Must(t, err)
		site.Admin.Send("POST", "/"+kind.Plural, string(body)).Want(201)
	}
	original, rubbing := byKind(typed)
	post(metadata.Originals, original)
	post(metadata.Rubbings, rubbing)
}

// withValue puts a value into some JSON, which may be nil. The entries of a list must come in order.
func withValue(holder any, steps []string, value string) any {
	if len(steps) == 0 {
		return value
	}
	if i, err := strconv.Atoi(steps[0]); err == nil {
		list, _ := holder.([]any)
		if i == len(list) {
			list = append(list, nil)
		}
		list[i] = withValue(list[i], steps[1:], value)
		return list
	}
	group, isGroup := holder.(map[string]any)
	if !isGroup {
		group = map[string]any{}
	}
	group[steps[0]] = withValue(group[steps[0]], steps[1:], value)
	return group
}

func TestTheWorkedRecordsOfWWT0093LoseNothing(t *testing.T) {
	ways := map[string]func(*testing.T, *testsite.Site, []typedValue){"sheet": enterBySheet, "form": enterByForm, "API": enterByAPI}
	for _, name := range []string{"stele", "model-calligraphy", "bronze", "collected-rubbings"} {
		for way, enter := range ways {
			t.Run(name+" by "+way, func(t *testing.T) {
				typed, want := readWorkedRecord(t, name)
				site := testsite.Start(t, app.Location{}, "")
				enter(t, site, typed)

				got := leavesOfFirstRecord(t, site.Public.Get("/api/v1/export?format=wwt0093").Want(200).Text, "")
				testenv.Equal(t, "the export", slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want)))
			})
		}
	}
}

func TestWWT0093PutsEachThingInItsElement(t *testing.T) {
	c := newCatalogue(t)
	c.wantImported(lines(
		"登錄號,題名,資料庫類別,裝潢,箋題,卷端題,別稱,辨偽,真偽,原石尺寸,拓製年代,版本,版本說明,朝代,傳拓者,making.role,叢拓編製者,子目附注",
		"1,某帖,法帖,剪裱本,舊拓某帖,某帖卷一,某帖,疑為補刻,偽刻,高30厘米,1900,明拓本,首行未損,秦,甲、乙,拓,丙,十帖",
	), counts{Created: 1})
	export := c.export("wwt0093")

	for prefix, want := range map[string][]string{
		"title":        {"title=某帖", "title/formalTitle=明拓秦某帖拓片", "title/captionTitle=某帖卷一", "title/otherTitle=舊拓某帖"},
		"measurements": {"measurements/mountingFormat=剪裱本", "measurements/binding=冊頁"},
		"edition":      {"edition=明拓本", "edition/editionStatement=首行未損"},
		"description": {
			"description/engravingDescription=真偽：偽刻", "description/engravingDescription=辨偽：疑為補刻",
			"description/engravingDescription=尺寸：高30厘米", "description/sub-seriesDescription=十帖",
		},
		"creation": {
			"creation/rubbingCreator=甲", "creation/role=拓", "creation/rubbingCreatedDate=1900",
			"creation/rubbingCreator=乙", "creation/role=拓", "creation/rubbingCollectionCompiler=丙",
		},
		"originalObjectDescription/authenticity": {},
	} {
		testenv.Equal(t, prefix, leavesOfFirstRecord(t, export, prefix), want)
	}
	wantParts(t, export, `<otherTitle type="箋題" pinyin="jiu ta mou tie">`, "<GregorianCalendar>前221-前206<")
}

func TestWordsOfWWT0093AreUnderstoodWhereCataloguesPutThem(t *testing.T) {
	c := newCatalogue(t)
	sheet := lines("登錄號,題名,資料庫類別,裝潢,真偽,叢拓編製者,making.role", "1,某碑,碑誌,整幅,翻刻（據宋拓）,丙,編")
	c.wantImported(sheet, counts{Created: 1})
	c.wantImported(sheet, counts{Unchanged: 1})

	for prefix, want := range map[string][]string{
		"measurements": {"measurements/mountingFormat=整幅"},
		"original":     {"originalObjectDescription/authenticity=翻刻（據宋拓）"},
		"description":  {},
		"creation":     {"creation/rubbingCollectionCompiler=丙", "creation/role=編"},
	} {
		testenv.Equal(t, prefix, leavesOfFirstRecord(t, c.export("wwt0093"), prefix), want)
	}
}

func TestStaffCorrectPinyin(t *testing.T) {
	const caution = "its correction is not used"
	site := testsite.Start(t, app.Location{}, "")
	titlePinyin := func() string {
		export := site.Public.Get("/api/v1/export?format=wwt0093").Want(200).Text
		return regexp.MustCompile(`<title pinyin="([^"]*)"`).FindStringSubmatch(export)[1]
	}
	site.Admin.Send("POST", "/originals", `{"title":"重修樂氏祠碑","collection":"han-stone","creators":["查某"],
		"pinyin_corrections":[{"words":"查某","spelling":"cha mou"}]}`).Want(201, `"unused_corrections":[]`)
	site.Admin.Send("POST", "/rubbings", `{"accession_no":"1","title":"重修樂氏祠碑","collection":"han-stone","access":"open",
		"original":"SU0001"}`).Want(201)
	testenv.Equal(t, "before the correction", titlePinyin(), "chong xiu yue shi ci bei")
	site.Admin.Get("/staff/rubbings/R0001").Want(200, "chong xiu yue shi ci bei", ">cha mou<")

	site.Admin.Send("PATCH", "/rubbings/R0001", `{"pinyin_corrections":[{"words":"樂氏","spelling":"le shi"}]}`).Want(200)
	testenv.Equal(t, "after the correction", titlePinyin(), "chong xiu le shi ci bei")
	site.Admin.Send("PATCH", "/rubbings/R0001", `{"title":"樂氏祠堂記"}`).Want(200, `"unused_corrections":[]`)
	testenv.Equal(t, "in a new title with the same words", titlePinyin(), "le shi ci tang ji")

	site.Admin.Send("PATCH", "/rubbings/R0001", `{"title":"樂君碑"}`).Want(200, `"unused_corrections":["樂氏"]`, `"spelling":"le shi"`)
	testenv.Equal(t, "in a title without the words", titlePinyin(), "yue jun bei")
	site.Admin.Get("/staff/rubbings/R0001?lang=en").Want(200, caution)
	site.Admin.Get("/rubbings/R0001?lang=en").Want(200, caution)
	site.Public.Get("/rubbings/R0001?lang=en").Want(200).Without(caution, "le shi")
	site.Public.Get("/api/v1/rubbings/R0001").Want(200).Without(`"unused_corrections":["`)
}

func TestTheElementsOfWWT0093AreSearched(t *testing.T) {
	site := testsite.Start(t, app.Location{}, "")
	typed, _ := readWorkedRecord(t, "collected-rubbings")
	enterByAPI(t, site, typed)
	for _, query := range []string{"關葆謙", "时经训", "子目附註:馬慶安", "保存形態:整幅", "版刻:原刻", "tp0000088", "次年编订", "選拓本"} {
		site.Public.Get("/api/v1/rubbings?q="+url.QueryEscape(query)).Want(200, `"total":1`)
	}
}

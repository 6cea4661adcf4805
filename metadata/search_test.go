package metadata

import (
	"fmt"
	"strings"
	"testing"

	"tapian/internal/testenv"
)

func (f fixture) search(viewer Viewer, text string, filters ...string) (Hits, string) {
	f.t.Helper()
	query := Query{Text: text, Filters: map[string]string{}}
	for i := 0; i < len(filters); i += 2 {
		query.Filters[filters[i]] = filters[i+1]
	}
	hits, err := f.Search(f.ctx, viewer, query)
	f.must(nil, err)
	var ids []string
	for _, item := range hits.Items {
		ids = append(ids, item.ID()[4:])
	}
	same(f.t, "total of "+text, hits.Total, len(ids))
	return hits, strings.Join(ids, "")
}

func (f fixture) sampleCollection() {
	f.create(Originals, `{"title":"西壁石","collection":"han-stone","dynasties":["東漢"],"western_date":"151AD","material":"石","find_spot":{"province":"山東","county":"嘉祥"},"condition":{"description":"隱"}}`)
	f.create(Originals, `{"title":"龍門","collection":"buddhist-stone","dynasties":["北魏"],"material":"石"}`)
	f.create(Rubbings, `{"accession_no":"00123","title":"某墓誌","collection":"buddhist-stone","access":"open","original":"SU0002","inscriptions":[{"script":"楷書","authors":["朱義章"],
		"transcriptions":[{"text":"武梁祠下有⿰金會與𠀋字","access":"open"}],"authenticity":["疑為偽刻"]}]}`)
	f.create(Rubbings, `{"accession_no":"28107-01","title":"武梁祠西壁畫象","collection":"han-stone","access":"open","original":"SU0001",
		"inscriptions":[{"script":"隸書"}],"han_stone":{"subjects":[{"subject":"歷史故事","keywords":["自填詞"]}]}}`)
	f.create(Rubbings, `{"accession_no":"D339/SB:1","title":"武梁祠東壁畫像","collection":"han-stone","original":"SU0001"}`)
}

func TestSearch(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		f.sampleCollection()
		for text, want := range map[string]string{
			"": "12", "祠": "21", "画像": "2", "墓志": "1", "梁武": "", "武梁　西壁": "2", "ＷＵＬＩＡＮＧＣＩ": "2", "wu liang": "2", "２８１０７": "2",
			"嘉祥": "2", "朱义章": "1", "历史故事": "2", "自填": "2", "⿰金會": "1", "𠀋": "1", "偽刻": "", "隱": "", "d339": "", "%": "",
		} {
			_, got := f.search(Viewer{}, text)
			same(t, text, got, want)
		}
		for want, filters := range map[string][]string{
			"2": {"dynasty", "汉"}, "1": {"year_from", "300", "year_to", "5世紀"}, "12": {"material", "Stone", "year_from", "前100"}, "": {"script", "隸書", "collection", "bronze"},
		} {
			_, got := f.search(Viewer{}, "", filters...)
			same(t, fmt.Sprint(filters), got, want)
		}
		hits, _ := f.search(Viewer{}, "梁祠")
		same(t, "snippet", hits.Snippets["R0001"], "[{inscriptions.0.transcriptions.0.text [{武 false} {梁祠 true} {下有⿰金會與𠀋字 false}]}]")
		same(t, "facet", hits.Facets["province"], "[{山東 {山東 山东 Shandong}  1}]")
		hits, got := f.search(staff(Reader, "han-stone"), "武梁")
		same(t, "for a reader", []any{got, hits.Facets["province"][0].Count}, "[231 2]")
		_, got = f.search(staff(Reader, "buddhist-stone"), "伪刻")
		same(t, "restricted text", got, "1")
		same(t, "look-up", f.ids(admin, Originals, Query{Text: "龙门"}), "SU0002")
		refused(t, errorOf(f.Search(f.ctx, admin, Query{Filters: map[string]string{"year_to": "soon"}})), Invalid, "year_to")
	})
}

func TestSearchFollowsAnotherProcess(t *testing.T) {
	testenv.Databases(t, func(t *testing.T, location string) {
		writer, reader := open(t, location), open(t, location)
		expect := func(text, want string) {
			t.Helper()
			_, got := reader.search(Viewer{}, text)
			same(t, text, got, want)
		}
		expect("", "")
		writer.sampleCollection()
		expect("祠", "21")
		writer.patch(Rubbings, "R0002", `{"access":"restricted"}`)
		writer.patch(Rubbings, "R0003", `{"access":"open"}`)
		writer.patch(Originals, "SU0001", `{"find_spot":{"county":"長清"}}`)
		expect("長清", "3")
		writer.must(nil, writer.Delete(writer.ctx, admin, Rubbings, "R0003", 0))
		expect("祠", "1")

		expect("基志", "")
		writer.must(nil, errorOf(writer.AddVariants(writer.ctx, admin, "墓、基")))
		expect("基志", "1")
		writer.must(nil, errorOf(writer.saveCode(admin, "dynasty", "北魏", `{"label":{"zh-Hant":"元魏"}}`)))
		expect("元魏", "1")
		writer.must(nil, writer.DeleteVariants(writer.ctx, admin, "墓基"))
		expect("基志", "")
	})
}

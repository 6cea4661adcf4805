package server_test

import (
	"net/url"
	"strings"
	"testing"

	"tapian/internal/testenv"
	"tapian/internal/testsite"
)

// datedRubbing makes an open rubbing of a new original that has some fields, and returns the rubbing's id.
func datedRubbing(site *testsite.Site, number, rubbed, fields string) string {
	original := site.Admin.Send("POST", "/originals", `{"title":"碑","collection":"han-stone",`+fields+`}`).Want(201).JSON()
	return site.Admin.Send("POST", "/rubbings", `{"accession_no":"`+number+`","title":"碑","collection":"han-stone",
		"access":"open","making":{"date":"`+rubbed+`"},"original":"`+original.ID()+`"}`).Want(201).JSON().ID()
}

func TestPagesAndExportsShowWhatIsWorkedOut(t *testing.T) {
	site := testsite.New(t)
	english := []string{"Accept-Language", "en"}
	han := datedRubbing(site, "1", "民國初年", `"chinese_date":"建寧二年"`)
	zhou := datedRubbing(site, "2", "before 1915", `"dynasties":["武周"],"chinese_date":"天授二年(691)"`)
	qin := datedRubbing(site, "3", "光緒十年", `"chinese_date":"秦始皇二十八年"`)

	site.Public.Get("/rubbings/"+han, english...).Want(200, "169 (worked out)", "Eastern Han", "from 1912 on (worked out)").Without("9999")
	site.Public.Get("/rubbings/"+zhou, english...).Want(200, "Tang", "(written as 武周)").Without("worked out", "9999")
	site.Public.Get("/rubbings/"+qin, "Accept-Language", "zh-TW").Want(200, "前219（推算）", "1884（推算）")
	site.Public.Get("/browse/dynasty", english...).Want(200, "Eastern Han")

	site.Public.Get("/api/v1/export?format=wwt0093").Want(200, ">169</", ">前219</").Without("9999")
	site.Public.Get("/api/v1/export?format=cdwa").Want(200, "earliestDate>1884<", "latestDate>1915<").Without("9999")
}

func TestStaffAreCautionedAndOfferedTheCandidates(t *testing.T) {
	site := testsite.New(t)
	english := []string{"Accept-Language", "en"}
	id := datedRubbing(site, "1", "舊拓", `"chinese_date":"太和三年"`)

	for _, path := range []string{"/rubbings/" + id, "/staff/rubbings/" + id, "/staff/rubbings?unclear_date=true"} {
		site.Admin.Get(path, english...).Want(200, "北魏孝文帝太和三年 (479)", "not understood as a date")
	}
	site.Public.Get("/rubbings/"+id, english...).Want(200, "太和三年").Without("479", "not understood")

	form := url.Values{
		"version": {"1"}, "title": {"碑"}, "collection": {"han-stone"}, "chinese_date": {"太和三年"}, "dynasties.0.as_written": {"元魏"},
	}
	site.Admin.Do("POST", "/staff/originals/SU0001", strings.NewReader(form.Encode())).Want(303)
	testenv.Equal(t, "year", site.Admin.Get("/api/v1/originals/SU0001").JSON()["year_from"], 479.0)
	site.Admin.Get("/staff/originals/SU0001", english...).Want(200).Without("fits several years")
}

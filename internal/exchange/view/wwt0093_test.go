package view

import (
	"testing"

	"tapian/internal/testenv"
	"tapian/metadata"
)

func TestTheDateOfRubbingIsTakenFromTheEdition(t *testing.T) {
	for edition, want := range map[string]string{
		"宋拓": "宋拓", "北宋拓本": "北宋拓", "清道光二年拓": "清道光二年拓", "1957年拓": "1957年拓", "旧拓": "旧拓",
		"明末清初拓（“因”字未损）": "明末清初拓", "入土前初拓": "入土前初拓", "宋拓配补明拓": "宋拓", "原刻，民国拓": "民国拓",
		"清烏金拓": "清拓", "宋刻明拓": "明拓", "乾隆精搨": "乾隆拓",
		"烏金拓": "", "原石拓本": "", "拓本": "", "不詳": "", "明翻刻本": "", "": "",
	} {
		testenv.Equal(t, edition, dateInEdition(metadata.Record{"edition": edition}), want)
	}
}

func TestADynastyIsNotSaidTwice(t *testing.T) {
	for _, test := range [][3]string{
		{"東漢", "建寧二年", "東漢建寧二年"},
		{"東漢", "东汉建宁二年", "东汉建宁二年"},
		{"東漢", "漢建寧二年", "漢建寧二年"},
		{"宋", "北宋淳化四年", "北宋淳化四年"},
		{"唐", "大唐貞觀六年", "大唐貞觀六年"},
		{"唐", "大中五年", "唐大中五年"},
		{"元", "元統二年", "元元統二年"},
		{"唐", "", "唐"},
		{"", "太和三年", "太和三年"},
	} {
		original := metadata.Record{"dynasties": []any{metadata.Record{"from": test[0]}}, "chinese_date": test[1]}
		testenv.Equal(t, test[0]+test[1], dateOfOriginal(metadata.Record{"original": []any{original}}), test[2])
	}
}

func TestNamesAreDividedOutsideBrackets(t *testing.T) {
	testenv.Equal(t, "the names", splitNames("侯連璧、 周康元（希丁，金谿人）；Chavannes, É.、"),
		[]string{"侯連璧", "周康元（希丁，金谿人）", "Chavannes, É."})
}

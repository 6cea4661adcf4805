package pinyin

import (
	"slices"
	"strings"
)

// surnames has the characters that are read otherwise as a surname. The lists of this file are model-labelled.
var surnames = map[rune]string{
	'解': "xie", '區': "ou", '区': "ou", '單': "shan", '单': "shan", '查': "zha", '蓋': "ge", '盖': "ge",
	'朴': "piao", '召': "shao", '覃': "qin", '种': "chong", '樂': "yue", '乐': "yue", '員': "yun", '员': "yun",
	'秘': "bi", '句': "gou", '祭': "zhai", '能': "nai", '繁': "po", '乜': "nie", '宓': "fu",
	'洗': "xian", '眭': "sui",
}

const (
	// mostlySurnames are taken for a surname wherever a name may begin. The others need more evidence.
	mostlySurnames = "解區区單单查蓋盖朴召覃"
	// beforeNames are dynasties, and the words after which an epitaph names someone.
	beforeNames = "漢汉魏晉晋齊齐梁周隋唐宋遼辽金元明清故妻母"
)

// afterSurnames are the words that show the character before them to be a surname.
var afterSurnames = []string{"氏", "君", "府君", "使君", "公墓", "公碑", "公神道", "夫人", "先生"}

func (s Speller) readSurnames(pieces []piece) {
	for i := range pieces {
		if syllable, ok := surnames[unified(pieces[i].character)]; ok && s.isSurname(pieces, i) {
			pieces[i].settle(syllable)
		}
	}
}

func (s Speller) isSurname(pieces []piece, i int) bool {
	beginsHere := func(name string) bool { return standsAt(pieces, i, withoutSelectors(name)) }
	follows := func(word string) bool { return standsAt(pieces, i+1, []rune(word)) }
	if slices.ContainsFunc(s.Names, beginsHere) || slices.ContainsFunc(afterSurnames, follows) {
		return true
	}

	mayBeginName := !hanAt(pieces, i-1) || strings.ContainsRune(beforeNames, pieces[i-1].character)
	return mayBeginName && hanAt(pieces, i+1) && strings.ContainsRune(mostlySurnames, pieces[i].character)
}

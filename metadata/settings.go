package metadata

import (
	"context"
	"net/url"
	"regexp"
	"strings"
)

// Settings declares what an admin sets. It is no kind of record, and has one row of texts.
var Settings = &Kind{Key: "settings", Label: label("設定|设置|Settings"), Elements: []*Element{
	text("institution", "現藏單位|现藏单位|Holding institution"),
	text("copyright", "版權所有|版权所有|Copyright"),
	text("rights_url", "授權條款網址|授权条款网址|Address of the licence"),
	text("contact_email", "聯絡信箱|联系邮箱|Contact e-mail"),
	text("file_name_pattern", "檔名格式|文件名格式|Pattern of file names"),
	text("link_name", "人名權威檔|人名规范档|Name authority"),
	text("link_seal", "印記資料庫|印记数据库|Seal database"),
	text("link_book", "圖書目錄|图书目录|Library catalogue"),
	text("link_place", "地圖（依地名）|地图（依地名）|Map, by place name"),
	text("link_map", "地圖（依座標）|地图（按坐标）|Map, by coordinates"),
}}

// GetSettings returns the settings that are set.
func (c *Catalogue) GetSettings(ctx context.Context) Record {
	return c.vocabulary(ctx).settingsRecord()
}

func (w *vocabulary) settingsRecord() Record {
	record := Record{}
	for _, e := range Settings.Elements {
		if value := w.settings[e.Key]; value != "" {
			record[e.Key] = value
		}
	}
	return record
}

// UpdateSettings applies a JSON Merge Patch to the settings.
func (c *Catalogue) UpdateSettings(ctx context.Context, viewer Viewer, patch Record) (after Record, err error) {
	if err := viewer.MayAdminister(); err != nil {
		return nil, err
	}
	err = c.write(ctx, viewer, func(s *session) error {
		after, err = s.updateSettings(patch)
		return err
	})
	return after, err
}

func (s *session) updateSettings(patch Record) (Record, error) {
	before := s.words.settingsRecord()
	after, err := s.validate(Settings, before, patch)
	if err != nil || sameValue(before, after) {
		return after, err
	}
	for _, e := range Settings.Elements {
		if err := checkSetting(e.Key, after.Text(e.Key)); err != nil {
			return nil, err
		}
		if err := s.setSetting(e.Key, after.Text(e.Key)); err != nil {
			return nil, err
		}
	}
	return after, s.revise("settings", before, after, false)
}

// These are the forms that OAI-PMH and IIIF allow.
var (
	validEmail  = regexp.MustCompile(`^\S+@(\S+\.)+\S+$`)
	validRights = regexp.MustCompile(`^https?://(creativecommons\.org|rightsstatements\.org)/\S+$`)
)

func checkSetting(key, value string) error {
	switch {
	case value == "":
		return nil
	case key == "contact_email" && !validEmail.MatchString(value):
		return Errorf(Invalid, key, "%q is not an e-mail address.", value)
	case key == "rights_url" && !validRights.MatchString(value):
		return Errorf(Invalid, key, "Give the address of a licence at creativecommons.org or a statement at rightsstatements.org.")
	}
	return checkTemplate(key, value)
}

func checkTemplate(key, template string) error {
	if key == "file_name_pattern" && (strings.Count(template, "{accession}") != 1 || strings.ContainsAny(patternMark.ReplaceAllString(template, ""), "{}")) {
		return Errorf(Invalid, key, "A pattern has {accession} once, and may have {type}, {range} and {any}.")
	}
	if !strings.HasPrefix(key, "link_") {
		return nil
	}
	marks := []string{"{text}"}
	if key == "link_map" {
		marks = []string{"{latitude}", "{longitude}"}
	}
	// A mark in the host does not parse, so a record's text can never choose the site.
	u, err := url.Parse(template)
	for _, mark := range marks {
		if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || !strings.Contains(template, mark) {
			return Errorf(Invalid, key, "A link template is an http or https address with %s in its path or query.", strings.Join(marks, " "))
		}
	}
	return nil
}

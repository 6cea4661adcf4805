package metadata

import "slices"

// Rubbings is the kind of a rubbing (拓片).
var Rubbings = &Kind{Key: "rubbing", Plural: "rubbings", Prefix: "R", Label: label("拓片|拓片|Rubbing")}

func init() {
	Rubbings.Elements = slices.Concat(envelope(), columns(
		text("accession_no", "登錄號|登录号|Accession number").required(),
		text("title", "題名|题名|Title").required(),
		coded("collection", "資料庫類別|数据库类别|Collection", "collection").required(),
		access(),
	), []*Element{
		longText("remarks", "備註|备注|Remarks"),
	})
	Rubbings.keys = func(r Record) map[string]any {
		return map[string]any{"accession_key": comparisonKey(r.Text("accession_no"))}
	}
	Rubbings.check = checkAccessionNo
}

func checkAccessionNo(s *session, rubbing Record) error {
	var others []string
	err := s.all(&others, "SELECT id FROM rubbings WHERE accession_key = ? AND deleted_at IS NULL AND id <> ?",
		comparisonKey(rubbing.Text("accession_no")), rubbing.ID())
	if err == nil && len(others) > 0 {
		return Errorf(Conflict, "accession_no", "Another rubbing already has the accession number %q.", rubbing.Text("accession_no"))
	}
	return err
}

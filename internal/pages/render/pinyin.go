package render

import (
	"tapian/internal/element"
	"tapian/metadata"
)

// Cautions words all that staff should look at in some rubbings and originals. Any of them may be nil, or of another kind.
func (r *Request) Cautions(records ...metadata.Record) []Caution {
	cautions := r.DateCautions(records...)
	for _, record := range records {
		kind := metadata.KindOf(record.ID())
		for _, words := range record.Texts(element.UnusedCorrections) {
			caution := Caution{
				Label: r.PathLabel(kind, element.PinyinCorrections),
				Text:  r.Language.T("No title or name here has %q, so its correction is not used. Change it or remove it.", words),
			}
			if r.Viewer.MayChange(kind, record) == nil {
				caution.EditURL = r.Address("/staff/" + kind.Plural + "/" + record.ID()).Path
			}
			cautions = append(cautions, caution)
		}
	}
	return cautions
}

package pages

import (
	"github.com/gin-gonic/gin"

	"tapian/internal/web"
	"tapian/metadata"
)

// faultyMaster has its images, so that someone can look for the file. One in the trash has only its id.
type faultyMaster struct {
	metadata.Fixity
	Records []metadata.Record
}

// masters lists those that failed their last check.
func (v *visit) masters() error {
	var shown []faultyMaster
	total := 0
	err := v.Catalogue.EachMaster(v.ctx, v.viewer, metadata.FixityQuery{Faulty: true}, func(master metadata.Fixity) error {
		if total++; total > shownRows {
			return nil
		}
		row := faultyMaster{Fixity: master}
		for _, id := range master.Images {
			image, err := v.Catalogue.Get(v.ctx, v.viewer, metadata.Images, id)
			if metadata.Refusals(err) != nil {
				image = metadata.Record{"id": id}
			} else if err != nil {
				return err
			}
			row.Records = append(row.Records, image)
		}
		shown = append(shown, row)
		return nil
	})
	if err != nil {
		return err
	}
	return v.render("masters", gin.H{"Masters": shown, "Total": total})
}

func (v *visit) mendMaster() error {
	if err := v.viewer.MayAdminister(); err != nil {
		return err
	}
	var upload web.Upload
	defer upload.Close()
	err := v.ReadUpload(v.c, v.viewer, &upload)
	if err == nil {
		err = upload.Mend(v.c, v.viewer)
	}
	if err != nil {
		v.refuse(err)
		return v.masters()
	}
	return v.redirect("/staff/masters?saved=1")
}

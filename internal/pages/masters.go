package pages

import (
	"github.com/gin-gonic/gin"

	"tapian/metadata"
)

// masters lists those that failed their last check.
func (v *visit) masters() error {
	var faulty []metadata.Fixity
	err := v.Catalogue.EachMaster(v.ctx, v.viewer, metadata.FixityQuery{Faulty: true}, func(master metadata.Fixity) error {
		faulty = append(faulty, master)
		return nil
	})
	if err != nil {
		return err
	}
	return v.render("masters", gin.H{"Masters": faulty[:min(len(faulty), shownRows)], "Total": len(faulty)})
}

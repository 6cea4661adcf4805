package admin

import (
	"errors"

	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/internal/web"
	"tapian/metadata"
)

type mastersPage struct {
	render.Layout
	Masters []listedMaster
	// Total counts the faulty masters, of which not all may be listed.
	Total int
	// Archived has the first few of the archived masters, which Health counts.
	Archived []listedMaster
	Health   metadata.Health
}

const maxArchivedListed = 50

var errListIsFull = errors.New("the list is full")

// listedMaster has the records of its images, so that someone can look for the file.
type listedMaster struct {
	metadata.Fixity
	Records []metadata.Record
}

// Masters lists the masters that failed their last check, and the archived ones. The catalogue gives them to admins alone.
func Masters(r *render.Request) error {
	page := &mastersPage{}
	add := func(master metadata.Fixity) error {
		page.Total++
		if page.Total > render.MaxListed {
			return nil
		}

		images, err := imagesOf(r, master)
		if err != nil {
			return err
		}
		page.Masters = append(page.Masters, listedMaster{Fixity: master, Records: images})
		return nil
	}
	if err := r.Catalogue.EachMaster(r.Ctx, r.Viewer, metadata.FixityQuery{Faulty: true}, add); err != nil {
		return err
	}
	if err := page.addArchived(r); err != nil {
		return err
	}
	return r.Render("masters", page)
}

func (page *mastersPage) addArchived(r *render.Request) error {
	var err error
	page.Health, err = r.Catalogue.Health(r.Ctx)
	if err != nil {
		return err
	}
	err = r.Catalogue.EachMaster(r.Ctx, r.Viewer, metadata.FixityQuery{Archived: true}, func(master metadata.Fixity) error {
		if len(page.Archived) == maxArchivedListed {
			return errListIsFull
		}
		images, err := imagesOf(r, master)
		page.Archived = append(page.Archived, listedMaster{Fixity: master, Records: images})
		return err
	})
	if errors.Is(err, errListIsFull) {
		return nil
	}
	return err
}

// imagesOf reads the images that have a master. One that is in the trash has only its id.
func imagesOf(r *render.Request, master metadata.Fixity) ([]metadata.Record, error) {
	found, err := r.Catalogue.GetAll(r.Ctx, r.Viewer, master.Images)
	if err != nil {
		return nil, err
	}
	var images []metadata.Record
	for _, id := range master.Images {
		image := found[id]
		if image == nil {
			image = metadata.Record{element.ID: id}
		}
		images = append(images, image)
	}
	return images, nil
}

// MendMaster takes a good copy of a faulty master.
func MendMaster(r *render.Request) error {
	if err := r.Viewer.MayAdminister(); err != nil {
		return err
	}
	if err := storeGoodCopy(r); err != nil {
		r.Refuse(err)
		return Masters(r)
	}
	return r.Redirect("/staff/masters?saved=1")
}

func storeGoodCopy(r *render.Request) error {
	var upload web.Upload
	defer upload.Close()
	if err := r.ReadUpload(r.Gin, r.Viewer, &upload); err != nil {
		return err
	}
	return upload.Mend(r.Gin, r.Viewer)
}

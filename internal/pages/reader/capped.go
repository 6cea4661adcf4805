package reader

import (
	"cmp"
	"net/mail"
	"strings"

	"tapian/internal/element"
	"tapian/internal/pages/render"
	"tapian/metadata"
)

// capNotice tells a reader that a picture has more detail than they are shown, and whom to ask for it.
type capNotice struct {
	Full, Shown metadata.Picture
	// Contact is empty if the settings name nobody. ContactURL is empty unless it is an e-mail or web address.
	Contact, ContactURL string
}

// newCapNotice returns nil if the viewer gets all of the picture.
func newCapNotice(r *render.Request, picture metadata.Picture) *capNotice {
	if picture.MaxSide == 0 {
		return nil
	}
	settings := r.Catalogue.GetSettings(r.Ctx)
	contact := cmp.Or(
		settings.Text(element.FullSizeContact), settings.Text(element.ContactEmail), settings.Text(element.Institution))
	return &capNotice{Full: picture, Shown: picture.Reduced(picture.MaxSide), Contact: contact, ContactURL: contactURL(contact)}
}

func contactURL(contact string) string {
	isWeb := strings.HasPrefix(contact, "https://") || strings.HasPrefix(contact, "http://")
	if isWeb && !strings.Contains(contact, " ") {
		return contact
	}
	if address, err := mail.ParseAddress(contact); err == nil {
		return "mailto:" + address.Address
	}
	return ""
}

package pages

import (
	"net/url"

	"github.com/gin-gonic/gin"

	"tapian/internal/web"
	"tapian/metadata"
)

func (v *visit) settings() error { return v.showSettings(v.Catalogue.GetSettings(v.ctx)) }

func (v *visit) showSettings(values metadata.Record) error {
	if err := v.viewer.MayAdminister(); err != nil {
		return err
	}
	return v.render("settings", gin.H{"Fields": describer{visit: v}.fields("", metadata.Settings.Elements, values, false)})
}

func (v *visit) changeSettings() error {
	var typed metadata.Record
	return v.submitted(v.viewer.MayAdminister(), func(form url.Values) (err error) {
		if typed, err = web.Fields(metadata.Settings, form); err == nil {
			_, err = v.Catalogue.UpdateSettings(v.ctx, v.viewer, typed)
		}
		return err
	}, func(url.Values) error { return v.showSettings(typed) })
}

package pages

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/internal/web"
	"tapian/metadata"
)

func (v *visit) users() error { return v.showUsers(nil, "") }

func (v *visit) showUsers(form url.Values, newToken string) error {
	if err := v.viewer.MayAdminister(); err != nil {
		return err
	}
	users, err := v.Accounts.Users(v.ctx)
	if err != nil {
		return err
	}
	tokens, err := v.Accounts.Tokens(v.ctx)
	if err != nil {
		return err
	}
	blank := metadata.Viewer{Role: metadata.Digitizer}
	if form.Get("action") == "add" {
		blank = userOf(form)
	}
	return v.render("users", gin.H{"Users": users, "Tokens": tokens, "Blank": blank, "NewToken": newToken, "Changed": form.Get("name")})
}

func userOf(form url.Values) metadata.Viewer {
	return metadata.Viewer{Name: strings.TrimSpace(form.Get("name")), Role: metadata.Role(form.Get("role")), Collections: form["collection"]}
}

func (v *visit) changeUsers() error {
	return v.submitted(v.viewer.MayAdminister(), func(form url.Values) error {
		user, action := userOf(form), form.Get("action")
		if action == "add" {
			return v.Accounts.Add(v.ctx, user, form.Get("password"))
		}
		known, err := v.Accounts.User(v.ctx, user.Name)
		switch {
		case err != nil:
			return err
		case form.Has("revoke"):
			return v.Accounts.RevokeToken(v.ctx, known.Name, form.Get("revoke"))
		case action == "token":
			token, err := v.Accounts.NewToken(v.ctx, known.Name)
			if err != nil {
				return err
			}
			return v.showUsers(form, token)
		case known.Name == v.viewer.Name && (action == "delete" || user.Role != metadata.Admin):
			return metadata.Errorf(metadata.Conflict, "", "You cannot take away your own rights. Ask another admin.")
		case action == "delete":
			return v.Accounts.Delete(v.ctx, known.Name)
		case form.Get("password") != "":
			if err := v.Accounts.SetPassword(v.ctx, known.Name, form.Get("password")); err != nil {
				return err
			}
		}
		return v.Accounts.SetRights(v.ctx, user)
	}, func(form url.Values) error { return v.showUsers(form, "") })
}

func (v *visit) codes() error { return v.showCodes(nil) }

// showCodes lists the codes, with a form for the one that ?code names, or for a new one.
func (v *visit) showCodes(form url.Values) error {
	list := v.c.Param("list")
	if err := v.viewer.MayEditCodes(list); err != nil {
		return err
	}
	lists, codes := metadata.CodeLists(), v.Catalogue.Codes(v.ctx, list)
	i := slices.IndexFunc(lists, func(l metadata.CodeList) bool { return l.Key == list })
	if i < 0 {
		return errNoPage
	}
	var edited metadata.Code
	if j := slices.IndexFunc(codes, func(c metadata.Code) bool { return c.Key == cmp.Or(form.Get("code"), v.c.Query("code")) }); j >= 0 {
		edited = codes[j]
	}
	data := gin.H{"Lists": lists, "List": lists[i], "Codes": codes, "Editing": edited.Key, "Parts": slices.DeleteFunc(slices.Clone(metadata.Rubbings.Elements), func(e *metadata.Element) bool { return !e.Specialist })}
	if form.Has("hant") {
		_ = readCode(form, &edited)
	}
	offered := map[string]bool{}
	for _, part := range edited.Parts {
		offered[part] = true
	}
	data["Code"], data["Offered"] = edited, offered
	return v.render("codes", data)
}

func readCode(form url.Values, code *metadata.Code) (err error) {
	number := func(name string) int {
		n, fault := strconv.Atoi(cmp.Or(strings.TrimSpace(form.Get(name)), "0"))
		if fault != nil {
			err = metadata.Errorf(metadata.Invalid, name, "%.40q is not a whole number of 0 or more.", form.Get(name))
		}
		return n
	}
	if form.Get("code") == "" {
		code.Key, code.Parent = form.Get("key"), form.Get("parent")
	}
	code.Label = metadata.Label{Hant: form.Get("hant"), Hans: form.Get("hans"), En: form.Get("en")}
	code.Default, code.Retired, code.Note, code.Parts = form.Has("default"), form.Has("retired"), form.Get("note"), form["part"]
	code.MinResolution, code.MinBitDepth = number("min_resolution"), number("min_bit_depth")
	if code.Years = nil; form.Get("from") != "" {
		code.Years = &[2]int{number("from"), cmp.Or(number("to"), 9999)}
	}
	return err
}

func (v *visit) changeCodes() error {
	list := v.c.Param("list")
	return v.submitted(v.viewer.MayEditCodes(list), func(form url.Values) error {
		key, edit := form.Get("code"), func(code *metadata.Code) error { return readCode(form, code) }
		if form.Has("delete") {
			return v.Catalogue.DeleteCode(v.ctx, v.viewer, list, key)
		}
		for name, step := range map[string]int{"up": -1, "down": 1} {
			if form.Get(name) != "" {
				key, edit = form.Get(name), func(code *metadata.Code) error { code.Position += step; return nil }
			}
		}
		_, err := v.Catalogue.SaveCode(v.ctx, v.viewer, list, key, edit)
		return err
	}, v.showCodes)
}

func (v *visit) characters() error {
	if err := v.viewer.MayEditCodes(""); err != nil {
		return err
	}
	return v.render("characters", gin.H{"Variants": v.Catalogue.Variants(v.ctx), "Glyphs": v.Catalogue.Glyphs(v.ctx), "Form": v.c.Request.PostForm})
}

func (v *visit) changeCharacters() error {
	if err := v.viewer.MayEditCodes(""); err != nil {
		return err
	}
	r := v.c.Request
	r.Body = http.MaxBytesReader(v.c.Writer, r.Body, web.MaxFields)
	_ = r.ParseMultipartForm(web.MaxFields) // what could not be read is refused below, as missing
	var err error
	switch form := r.PostForm; {
	case form.Has("delete_variants"):
		err = v.Catalogue.DeleteVariants(v.ctx, v.viewer, form.Get("delete_variants"))
	case form.Has("delete_glyph"):
		err = v.Catalogue.DeleteGlyph(v.ctx, v.viewer, form.Get("delete_glyph"))
	case form.Has("characters"):
		_, err = v.Catalogue.AddVariants(v.ctx, v.viewer, form.Get("characters"))
	default:
		err = metadata.Errorf(metadata.Invalid, "file", "A glyph is a small PNG or JPEG image.")
		if file, _, missing := r.FormFile("file"); missing == nil {
			defer file.Close()
			err = v.SetGlyph(v.ctx, v.viewer, strings.TrimSpace(form.Get("sequence")), file)
		}
	}
	if err != nil {
		v.refuse(err)
		return v.characters()
	}
	return v.redirect("/staff/characters?saved=1")
}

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

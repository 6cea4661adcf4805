package pages

import (
	"cmp"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/metadata"
)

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

package admin

import (
	"cmp"
	"errors"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"tapian/internal/pages/render"
	"tapian/metadata"
)

type codesPage struct {
	render.Layout
	// Lists are those that the viewer may edit, and List is the one that is shown.
	Lists []metadata.CodeList
	List  metadata.CodeList
	Codes []metadata.Code
	// EditedKey is the key of the code in the form, or is empty if the form is for a new one.
	EditedKey string
	// Code fills the form.
	Code  metadata.Code
	Parts []specialistPart
}

// specialistPart is a part of a rubbing's form that a collection may offer.
type specialistPart struct {
	*metadata.Element
	Offered bool
}

// Codes shows a code list, with a form for the code that ?code names, or for a new one.
func Codes(r *render.Request) error {
	if err := r.Viewer.MayEditCodes(r.Param("list")); err != nil {
		return err
	}
	return showCodes(r, nil)
}

// showCodes takes the form that was refused, if one was.
func showCodes(r *render.Request, posted url.Values) error {
	lists := slices.DeleteFunc(metadata.CodeLists(), func(list metadata.CodeList) bool {
		return r.Viewer.MayEditCodes(list.Key) != nil
	})
	i := slices.IndexFunc(lists, func(list metadata.CodeList) bool { return list.Key == r.Param("list") })
	if i < 0 {
		return render.ErrNoPage
	}
	page := &codesPage{Lists: lists, List: lists[i], Codes: r.Catalogue.Codes(r.Ctx, lists[i].Key)}

	wanted := cmp.Or(posted.Get("code"), r.Query("code"))
	for _, code := range page.Codes {
		if code.Key == wanted {
			page.EditedKey = code.Key
			page.Code = code
		}
	}
	if posted.Has("hant") {
		// This only refills the form. The request already has the refusal.
		_ = readCode(posted, &page.Code)
	}

	for _, e := range metadata.Rubbings.Elements {
		if e.Specialist {
			offered := slices.Contains(page.Code.Parts, e.Key)
			page.Parts = append(page.Parts, specialistPart{Element: e, Offered: offered})
		}
	}
	return r.Render("codes", page)
}

// ChangeCodes adds, edits, moves or deletes a code.
func ChangeCodes(r *render.Request) error {
	list := r.Param("list")
	if err := r.Viewer.MayEditCodes(list); err != nil {
		return err
	}
	form, err := r.ReadForm()
	if err != nil {
		return err
	}

	switch {
	case form.Has("delete"):
		err = r.Catalogue.DeleteCode(r.Ctx, r.Viewer, list, form.Get("code"))
	case form.Get("up") != "":
		err = moveCode(r, list, form.Get("up"), -1)
	case form.Get("down") != "":
		err = moveCode(r, list, form.Get("down"), 1)
	default:
		err = saveCode(r, list, form)
	}
	if err != nil {
		r.Refuse(err)
		return showCodes(r, form)
	}
	return r.RedirectSaved(form)
}

func moveCode(r *render.Request, list, key string, step int) error {
	_, err := r.Catalogue.SaveCode(r.Ctx, r.Viewer, list, key, func(code *metadata.Code) error {
		code.Position += step
		return nil
	})
	return err
}

func saveCode(r *render.Request, list string, form url.Values) error {
	_, err := r.Catalogue.SaveCode(r.Ctx, r.Viewer, list, form.Get("code"), func(code *metadata.Code) error {
		return readCode(form, code)
	})
	return err
}

// noEndYear is the last year of a period that has not ended.
const noEndYear = 9999

// readCode fills a code from its form. It reads every field even if one is wrong, so that the form can be shown again.
func readCode(form url.Values, code *metadata.Code) error {
	var faults []error
	number := func(name string) int {
		n, err := readNumber(form, name)
		if err != nil {
			faults = append(faults, err)
		}
		return n
	}

	// The key and the parent are set once, when the code is made.
	if form.Get("code") == "" {
		code.Key = form.Get("key")
		code.Parent = form.Get("parent")
	}
	code.Label = metadata.Label{Hant: form.Get("hant"), Hans: form.Get("hans"), En: form.Get("en")}
	if form.Has("other_names") {
		code.OtherNames = readNames(form.Get("other_names"), code.OtherNames)
	}
	code.Default = form.Has("default")
	code.Retired = form.Has("retired")
	code.Note = form.Get("note")
	code.Parts = form["part"]
	code.MinResolution = number("min_resolution")
	code.MinBitDepth = number("min_bit_depth")
	// A form that lacks the field must not lift the cap.
	if form.Has("public_max_side") {
		code.PublicMaxSide = number("public_max_side")
	}

	code.Years = nil
	if form.Get("from") != "" {
		code.Years = &[2]int{number("from"), cmp.Or(number("to"), noEndYear)}
	}
	return errors.Join(faults...)
}

// readNames reads a name from each line. It also divides a new line at 、 and ；, which an old name may have in it.
func readNames(typed string, old []string) []string {
	var names []string
	for line := range strings.Lines(typed) {
		line = strings.TrimSpace(line)
		if slices.Contains(old, line) {
			names = append(names, line)
			continue
		}
		names = append(names, strings.FieldsFunc(line, func(r rune) bool { return strings.ContainsRune("、；;", r) })...)
	}
	return names
}

// readNumber reads a whole number. An empty field gives 0.
func readNumber(form url.Values, name string) (int, error) {
	typed := strings.TrimSpace(form.Get(name))
	if typed == "" {
		return 0, nil
	}
	n, err := strconv.Atoi(typed)
	if err != nil {
		return 0, metadata.Errorf(metadata.Invalid, name, "%.40q is not a whole number of 0 or more.", form.Get(name))
	}
	return n, nil
}

package pages

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/gin-gonic/gin"

	"tapian/metadata"
)

func (v *visit) history(kind *metadata.Kind) error {
	record, err := v.toChange(kind)
	if err != nil {
		return err
	}
	below, _ := strconv.ParseUint(v.c.Query("below"), 10, 31)
	changes, err := v.Catalogue.History(v.ctx, v.viewer, record.ID(), int64(below))
	if err != nil {
		return err
	}
	type entry struct {
		metadata.Change
		Differences []difference
		Restorable  bool
	}
	var states []metadata.Record
	for _, change := range changes {
		states = append(states, change.Before, change.After)
	}
	linked, err := v.linkedFrom(kind, states...)
	if err != nil {
		return err
	}
	entries := make([]entry, len(changes))
	for i, change := range changes {
		entries[i] = entry{Change: change, Restorable: change.After != nil && change.After.Int("version") != record.Int("version")}
		if change.Action != "delete" && change.Action != "undelete" {
			entries[i].Differences = describer{visit: v, linked: linked}.differences(kind, change.Before, change.After)
		}
	}
	data := gin.H{"Kind": kind, "Record": record, "Entries": entries}
	if last := len(changes) - 1; last >= 0 && changes[last].Action != "create" && (changes[last].Action != "import" || changes[last].Before != nil) {
		data["Older"] = changes[last].Number
	}
	return v.render("history", data)
}

func (v *visit) revert(kind *metadata.Kind) error {
	return v.submitted(nil, func(form url.Values) error {
		version, _ := strconv.ParseInt(form.Get("version"), 10, 64)
		number, _ := strconv.ParseInt(form.Get("change"), 10, 32)
		_, err := v.Catalogue.Revert(v.ctx, v.viewer, kind, v.c.Param("id"), version, number)
		return err
	}, func(url.Values) error { return v.history(kind) })
}

// difference is one value that a change altered. Same and Tail are what the two texts share at either end.
type difference struct{ Label, Same, Old, New, Tail string }

func (d describer) flatten(kind *metadata.Kind, record metadata.Record) (paths []string, words map[string]string) {
	words = map[string]string{}
	eachValue("", kind.Elements, record, func(path string, e *metadata.Element, value any) {
		if word := strings.TrimSpace(strings.ReplaceAll(d.word(e, value), "\r", "")); word != "" && (!e.ReadOnly || e.Key == "status" || e.Key == "replaced_by") {
			paths, words[path] = append(paths, path), word
		}
	})
	return paths, words
}

func (d describer) differences(kind *metadata.Kind, before, after metadata.Record) (all []difference) {
	oldPaths, old := d.flatten(kind, before)
	paths, words := d.flatten(kind, after)
	for _, path := range append(paths, slices.DeleteFunc(oldPaths, func(path string) bool { return words[path] != "" })...) {
		if old[path] == words[path] {
			continue
		}
		a, b, head, tail := []rune(old[path]), []rune(words[path]), 0, 0
		if t := kind.Element(path).Type; t == metadata.Text || t == metadata.LongText {
			for head < min(len(a), len(b)) && a[head] == b[head] {
				head++
			}
			for tail < min(len(a), len(b))-head && a[len(a)-1-tail] == b[len(b)-1-tail] {
				tail++
			}
		}
		const context = 30
		all = append(all, difference{
			Label: pathLabel(d.language, kind, path), Same: map[bool]string{true: "…"}[head > context] + string(a[max(head-context, 0):head]),
			Old: string(a[head : len(a)-tail]), New: string(b[head : len(b)-tail]), Tail: string(a[len(a)-tail:][:min(tail, context)]) + map[bool]string{true: "…"}[tail > context],
		})
	}
	return all
}

package metadata

import (
	"strings"
	"testing"
)

func staff(role Role, collection string) Viewer {
	return Viewer{Name: string(role) + "-" + collection, Role: role, Collections: []string{collection}}
}

func TestWhoSeesWhat(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		for _, access := range []string{"open", "restricted"} {
			rubbing := f.rubbing(access, "bronze", access)
			f.image(rubbing, "a", "open")
			f.image(rubbing, "b", "restricted")
		}
		f.finish(f.must(f.add(staff(Curator, "han-stone"), "x", "", Record{"file_name": "unassigned", "access": "open"})).ID(), Processed{})
		for _, c := range []struct {
			viewer           Viewer
			rubbings, images string
		}{
			{Viewer{}, "R0001", "I0001"},
			{Viewer{Collections: []string{"bronze"}}, "R0001", "I0001"},
			{Viewer{Name: "none", Role: Curator}, "R0001", "I0001"},
			{staff(Reader, "han-stone"), "R0001", "I0001"},
			{staff(Curator, "han-stone"), "R0001", "I0001 I0005"},
			{staff(Reader, "bronze"), "R0001 R0002", "I0001 I0002 I0003 I0004"},
			{admin, "R0001 R0002", "I0001 I0002 I0003 I0004 I0005"},
		} {
			same(t, c.viewer.Name+" rubbings", f.ids(c.viewer, Rubbings, Query{}), c.rubbings)
			same(t, c.viewer.Name+" images", f.ids(c.viewer, Images, Query{}), c.images)
			for n := 1; n <= 6; n++ {
				id := Images.id(n)
				_, getErr := f.Get(f.ctx, c.viewer, Images, id)
				picture, pictureErr := f.Picture(f.ctx, c.viewer, id)
				if !strings.Contains(c.images, id) {
					same(t, c.viewer.Name+" "+id, []error{getErr, pictureErr}, []error{notFound(), notFound()})
				} else {
					same(t, c.viewer.Name+" "+id, []any{getErr, pictureErr, picture.Public}, []any{nil, nil, n == 1})
				}
			}
		}
		same(t, "uploader, to the public", f.must(f.Get(f.ctx, Viewer{}, Images, "I0001"))["uploaded_by"], nil)

		f.patch(Rubbings, "R0001", `{"access":"restricted"}`)
		refused(t, errorOf(f.Picture(f.ctx, Viewer{}, "I0001")), NotFound, "")
		f.must(nil, f.Delete(f.ctx, admin, Rubbings, "R0001", 0))
		refused(t, errorOf(f.Picture(f.ctx, admin, "I0001")), NotFound, "")
	})
}

func TestWhoChangesWhat(t *testing.T) {
	onBoth(t, func(t *testing.T, f fixture) {
		bronze, han := f.rubbing("1", "bronze", "open"), f.rubbing("2", "han-stone", "open")
		hidden := f.rubbing("3", "bronze", "restricted")
		shown, closed, waiting := f.image(bronze, "a", "open"), f.image(bronze, "b", "restricted"), f.image(hidden, "c", "open")
		curator, digitizer := staff(Curator, "bronze"), staff(Digitizer, "bronze")
		for _, c := range []struct {
			viewer    Viewer
			kind      *Kind
			id, patch string
			want      Reason
		}{
			{Viewer{}, Rubbings, bronze, `{"title":"x"}`, Unauthenticated},
			{staff(Reader, "bronze"), Images, shown, `{"caption":"x"}`, Forbidden},
			{digitizer, Rubbings, bronze, `{"title":"x"}`, Forbidden},
			{digitizer, Images, shown, `{"caption":"x"}`, ""},
			{digitizer, Images, closed, `{"access":"open"}`, Forbidden},
			{digitizer, Images, waiting, `{"rubbing":"1"}`, Forbidden},
			{curator, Rubbings, han, `{"collection":"bronze"}`, Forbidden},
			{curator, Rubbings, bronze, `{"collection":"han-stone"}`, Forbidden},
			{curator, Images, shown, `{"rubbing":"2"}`, Forbidden},
			{staff(Curator, "han-stone"), Images, closed, `{"caption":"x"}`, NotFound},
			{curator, Images, closed, `{"access":"open"}`, ""},
		} {
			var got Reason
			_, err := f.Update(f.ctx, c.viewer, c.kind, c.id, 0, parse(c.patch))
			if refusals := Refusals(err); len(refusals) > 0 {
				got = refusals[0].Reason
			} else {
				f.must(nil, err)
			}
			same(t, c.viewer.Name+" "+c.id+c.patch, got, c.want)
		}
		refused(t, errorOf(f.add(digitizer, "x", "", Record{"rubbing": bronze, "file_name": "x", "access": "open"})), Forbidden, "access")
		refused(t, errorOf(f.add(digitizer, "x", "", Record{"rubbing": han, "file_name": "x"})), Forbidden, "")
		refused(t, f.Delete(f.ctx, digitizer, Images, shown, 0), Forbidden, "access")
		refused(t, errorOf(f.Master(f.ctx, staff(Reader, "bronze"), shown)), Forbidden, "")
		refused(t, errorOf(f.Master(f.ctx, staff(Curator, "han-stone"), shown)), Forbidden, "")
		same(t, "master", f.must(f.Master(f.ctx, digitizer, shown)).ID(), shown)
	})
}

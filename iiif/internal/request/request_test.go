package request

import (
	"errors"
	"image"
	"strings"
	"testing"
)

func sample(version int) Image {
	return Image{Version: version, Size: image.Pt(3000, 2000), MaxArea: 4_000_000, MaxSide: 5000, Natural: func(image.Rectangle) []image.Point { return nil }}
}

func parse(m Image, path string) (Request, error) {
	parts := append(strings.SplitN(path, "/", 4), "", "", "")
	return m.Parse(parts[0], parts[1], parts[2], parts[3])
}

func TestCanonicalForms(t *testing.T) {
	for version, cases := range map[int]map[string]string{
		3: {
			"full/max/0/default.jpg":               "full/max/0/default.jpg",
			"0,0,9999,9999/300,/360/color.png":     "full/300,200/0/default.png",
			"square/,100/!90.50/gray.tif":          "500,0,2000,2000/100,100/!90.5/gray.tif",
			"pct:10,10,33.3,50/pct:50/0/color.jpg": "300,200,999,1000/500,500/0/default.jpg",
			"2900,0,512,512/100,512/0/bitonal.jpg": "2900,0,100,512/max/0/bitonal.jpg",
			"full/!600,600/0/default.jpg":          "full/600,400/0/default.jpg",
			"full/!2999,2999/0/default.jpg":        "full/max/0/default.jpg",
			"0,0,10,20/^30,/0/default.jpg":         "0,0,10,20/^30,60/0/default.jpg",
			"0,0,10,20/^!50,50/0/default.jpg":      "0,0,10,20/^25,50/0/default.jpg",
			"0,0,10,10/^max/0/default.jpg":         "0,0,10,10/^2000,2000/0/default.jpg",
			"0,0,3000,1/30,/0/default.jpg":         "0,0,3000,1/30,1/0/default.jpg",
		},
		2: {
			"0,0,10,20/max/0/default.jpg":     "0,0,10,20/full/0/default.jpg",
			"0,0,10,20/pct:200/0/default.jpg": "0,0,10,20/20,/0/default.jpg",
			"full/300,300/0/default.jpg":      "full/300,300/0/default.jpg",
			"full/max/0/default.jpg":          "full/2449,1632/0/default.jpg",
		},
	} {
		for path, want := range cases {
			if r, err := parse(sample(version), path); err != nil || sample(version).Canonical(r) != want {
				t.Errorf("version %d, %s: got %s, %v; want %s", version, path, sample(version).Canonical(r), err, want)
			}
		}
	}
}

func TestFaultsNameTheirParameter(t *testing.T) {
	for parameter, values := range map[string][]string{
		"region":   {"", "0,0,0,5", "3000,0,5,5", "-1,0,5,5", "1,2,3", "1,2,3,4,5", "1.5,2,3,4", "pct:NaN,0,1,1", "pct:1e1,0,1,1", "99999999999999999999,0,1,1"},
		"size":     {"", ",", "full", "0,", "5,0", "!5,", "!0,5", "101,", "100,101", "pct:100.1", "pct:0", "!200,300", "^5001,1", "^2001,2000", "^99999999999999999999,", "+5,"},
		"rotation": {"", "-90", "361", "!!0", "Inf", "0x10"},
		"quality":  {"grey.jpg", ".jpg"},
		"format":   {"default", "default.gif", "default.JPG"},
	} {
		for _, value := range values {
			parts := map[string]string{"region": "0,0,100,100", "size": "max", "rotation": "0", "quality": "default.jpg"}
			parts[strings.Replace(parameter, "format", "quality", 1)] = value
			var fault *Error
			if _, err := sample(3).Parse(parts["region"], parts["size"], parts["rotation"], parts["quality"]); !errors.As(err, &fault) || fault.Parameter != parameter {
				t.Errorf("%s %q: got %v", parameter, value, err)
			}
		}
	}
}

// FuzzParse holds that whatever is accepted lies within the image and the
// limits, and that its canonical form means the same.
func FuzzParse(f *testing.F) {
	f.Add("pct:1.5,2,30,40/^!300,200/!22.5/gray.png", uint32(3000), uint32(2000), true)
	f.Add("square/max/0/default.jpg", uint32(499_999), uint32(3), false)
	f.Add("1,2,3,4/,9/360/color.tif", uint32(7), uint32(9), false)
	f.Fuzz(func(t *testing.T, path string, width, height uint32, second bool) {
		m := sample(map[bool]int{true: 2, false: 3}[second])
		m.Size = image.Pt(int(width%500_000)+1, int(height%500_000)+1)
		r, err := parse(m, path)
		if err != nil {
			return
		}
		if r.Region.Empty() || !r.Region.In(image.Rectangle{Max: m.Size}) || min(r.Size.X, r.Size.Y) < 1 || !m.allows(r.Size) {
			t.Fatalf("accepted as %+v", r)
		}
		if again, err := parse(m, m.Canonical(r)); err != nil || again != r {
			t.Fatalf("%+v is written %s, which is %+v, %v", r, m.Canonical(r), again, err)
		}
	})
}

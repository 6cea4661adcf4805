package scale_test

import (
	"maps"
	"testing"

	"tapian/internal/scale"
	"tapian/internal/testenv"
	"tapian/metadata"
)

func TestOnlyAScanOfTheRubbingIsExact(t *testing.T) {
	type record = metadata.Record
	pages := []metadata.Picture{
		{Page: 1, Width: 2000, Height: 3000},
		{Page: 2, Width: 1950, Height: 3020},
		{Page: 3, Width: 1000, Height: 1500},
	}
	sized := func(height, width float64) record {
		return record{"dimensions": []any{map[string]any{"type": "原拓", "height_cm": height, "width_cm": width}}}
	}
	exact := scale.Scale{PixelsPerCM: 100}

	for name, c := range map[string]struct {
		rubbing, change record
		page            int
		want            scale.Scale
	}{
		"a scan":                   {want: exact},
		"a scan with margins":      {rubbing: sized(27, 18), want: exact},
		"a scan against its size":  {rubbing: sized(150, 100)},
		"a detail":                 {rubbing: sized(150, 100), change: record{"range": "Z"}, want: exact},
		"a later page":             {page: 1, want: exact},
		"a page of another size":   {page: 2},
		"a scan saved for the web": {change: record{"resolution": 72.0}},
		"a scan of a photograph":   {change: record{"original_format": "照片"}},
		"an unknown method":        {change: record{"method": nil, "resolution": 300.0}},
		"a camera":                 {change: record{"method": "photography", "resolution": 300.0}},
		"a camera, with a size": {
			rubbing: sized(150, 100),
			change:  record{"method": "photography"},
			want:    scale.Scale{PixelsPerCM: 20, Approximate: true},
		},
	} {
		image := record{"source": "rubbing", "range": "W", "method": "scan", "original_format": "拓片", "resolution": 254.0}
		maps.Copy(image, c.change)
		testenv.Equal(t, name, scale.Of(c.rubbing, image, pages[c.page], pages), c.want)
	}
}

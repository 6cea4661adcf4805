// Package art draws the synthetic rubbings of the sample collection. Each sheet
// is carved from stroke skeletons into a depth map, which is then inked through
// simulated paper. None reproduces a real object.
package art

import "image"

// A Sheet is one sample rubbing. Sheets returns the only usable values.
type Sheet struct {
	// Name is stele, stele-late, procession, tile-end, bronze, votive, oracle, leaf-1, leaf-2, leaf-1-late or leaf-2-late.
	Name string
	// Width and Height are in pixels.
	Width, Height int
	// Text is the inscription in reading order, its columns separated by "\n".
	// A heading counts as the first column; the collector's seal is left out.
	Text string

	carve      func(s *stone, text string)
	scale      float64
	impression impression
	seal       image.Point
}

// Sheets lists the collection, always in the same order.
func Sheets() []Sheet {
	const stele = "千字文\n天地玄黃宇宙\n洪荒日月盈昃\n辰宿列張寒來\n暑往秋收冬藏"
	const firstLeaf, secondLeaf = "天地之永\n日月之行\n山川之寶", "君王之文\n三秋之月\n八荒人平"
	return []Sheet{
		{"stele", 4200, 6400, stele,
			carveStele, 1, impression{soot, newPaper, .9, .3, 11}, image.Pt(300, 6130)},
		{"stele-late", 2800, 4267, stele,
			carveLateStele, 2.0 / 3, impression{soot, oldPaper, .76, .9, 170}, image.Pt(2440, 4072)},
		{"procession", 7200, 2600, "君車出行",
			carveProcession, 1, impression{soot, newPaper, .89, .4, 260}, image.Pt(420, 2360)},
		{"tile-end", 2400, 2400, "長樂\n未央",
			carveTileEnd, 1, impression{soot, oldPaper, .87, .7, 330}, image.Pt(190, 2040)},
		{"bronze", 1800, 2400, "王作寶鼎\n子子孫孫\n永寶用之",
			carveBronze, 1, impression{soot, newPaper, .9, .5, 410}, image.Pt(130, 2130)},
		{"votive", 2200, 3200, "太和元年\n三月八日\n王永造之\n石佛一區\n天下太平",
			carveVotive, 1, impression{vermilion, newPaper, .87, .25, 75}, image.Pt(210, 2985)},
		{"oracle", 1600, 2200, "癸卯卜貞\n今日雨\n貞之日\n不其雨",
			carveOracle, 1, impression{soot, oldPaper, .9, .1, 470}, image.Pt(160, 1880)},
		{"leaf-1", 1500, 2100, firstLeaf,
			carveLeaf, 1, impression{soot, newPaper, .92, .25, 520}, image.Pt(40, 1930)},
		{"leaf-2", 1500, 2100, secondLeaf,
			carveLeaf, 1, impression{soot, newPaper, .92, .25, 580}, image.Pt(40, 1930)},
		{"leaf-1-late", 1200, 1680, firstLeaf,
			carveLateLeaf, .8, impression{soot, oldPaper, .78, .8, 640}, image.Pt(1040, 1540)},
		{"leaf-2-late", 1200, 1680, secondLeaf,
			carveLateLeaf, .8, impression{soot, oldPaper, .78, .8, 700}, image.Pt(1040, 1540)},
	}
}

// Draw renders the sheet as an opaque image, the same on every call. It needs
// five bytes a pixel, and is safe for concurrent use.
func (s Sheet) Draw() *image.RGBA {
	// Seeding by the text gives two impressions of one stone the same flaws.
	face := newStone(s.Width, s.Height, s.scale, uint64(len(s.Text)))
	s.carve(face, s.Text)
	img := s.impression.rub(face)
	span := s.Width + s.Height
	tearEdges(img)
	stampSeal(img, s.seal, 90+span/130)
	writeCaption(img, s.Height-55-span/130, float64(16+span/330))
	return img
}

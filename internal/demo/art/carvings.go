package art

import (
	"math"
	"math/rand/v2"
	"strings"
)

func carveStele(s *stone, text string) {
	s.fill(raise, s.roughen([]point{
		{250, 330}, {340, 240}, {3800, 240}, {3950, 370}, {3950, 5900}, {3780, 6090}, {250, 6090}, {250, 330},
	}, .13, 16))
	s.frame(lozenges, 470, 460, 3730, 5870, 230, 1.7)
	s.band(arcs, point{585, 690}, point{3615, 690}, 150, 1.8)
	s.band(clouds, point{585, 1500}, point{3615, 1500}, 200, 2.3)

	heading, body, _ := strings.Cut(text, "\n")
	title := clerical(500)
	title.weight *= 1.15
	for i, r := range []rune(heading) {
		s.character(title, r, point{2740 - 640*float64(i), 1085})
	}
	for _, x := range []float64{895, 3305} {
		s.disc(cut, point{x, 1085}, 222)
		s.bi(point{x, 1085}, 206)
	}

	const left, top, across, down = 640, 1660, 730, 673
	for i := range 5 {
		x := left + across*float64(i)
		s.line(cut, s.roughen([]point{{x, top}, {x, top + 6*down}}, .01, 3), 5, 2, 6, 3, 1, 5, 4)
	}
	for i := range 7 {
		y := top + down*float64(i)
		s.line(cut, s.roughen([]point{{left, y}, {left + 4*across, y}}, .01, 3), 4, 6, 1, 5, 3)
	}
	s.columns(clerical(590), body, point{left + 3.5*across, top + down/2}, across, down)

	s.crack(13, point{3960, 4150}, point{3300, 4380}, point{2850, 4420}, point{2740, 5030}, point{2150, 5200})
	s.crack(9, point{240, 2200}, point{800, 2340}, point{1300, 2370})
	s.flake(point{270, 5250}, 150)
	s.flake(point{3930, 4160}, 100)
	s.pit(1500)
}

// carveLateStele adds to the same stone what some centuries took from it.
func carveLateStele(s *stone, text string) {
	carveStele(s, text)
	s.rng = rand.New(rand.NewPCG(2, 2))
	s.crack(30, point{240, 3950}, point{1250, 3650}, point{2150, 3050}, point{3000, 2900}, point{3960, 2250})
	s.flake(point{2130, 3060}, 130)
	s.flake(point{330, 6000}, 430)
	s.flake(point{3900, 2290}, 200)
	s.pit(2200)
}

func carveProcession(s *stone, text string) {
	s.fill(raise, s.roughen(box(200, 170, 7000, 2360), .13, 18))
	s.band(lozenges, point{290, 320}, point{6910, 320}, 160, 1.9)
	s.band(arcs, point{290, 510}, point{6910, 510}, 150, 1.9)
	s.band(clouds, point{290, 2170}, point{6910, 2170}, 210, 2.3)
	s.recess(310, 650, 6890, 2000)

	s.figure(raise, "tree", point{1000, 1400}, 1230)
	s.figure(raise, "official", point{1830, 1580}, -880)
	for _, x := range []float64{2720, 5180} {
		s.figure(raise, "chariot", point{x + 960, 1440}, 1160)
		s.figure(raise, "horse", point{x, 1510}, 1060)
		s.line(raise, smooth([]point{{x + 385, 1330}, {x + 200, 1250}, {x - 130, 1330}}), 20)
		s.line(raise, smooth([]point{{x + 600, 1325}, {x + 200, 1190}, {x - 130, 1190}}), 9)
	}
	for _, b := range [][3]float64{{520, 810, -270}, {1560, 830, 300}, {2060, 860, -260}, {2860, 860, 320}, {4900, 800, 250}, {5400, 880, 310}} {
		s.figure(raise, "bird", point{b[0], b[1]}, b[2])
	}
	s.bi(point{6720, 1180}, 125)
	s.line(raise, []point{{6720, 650}, {6720, 1060}}, 14)
	for _, dx := range []float64{-60, 0, 60} {
		s.line(raise, smooth([]point{{6720, 1300}, {6720 + dx*.4, 1450}, {6720 + dx, 1620}}), 8, 26, 6)
	}

	s.fill(raise, box(4250, 650, 4590, 1660))
	s.line(cut, box(4275, 675, 4565, 1635), 7)
	s.columns(clerical(235), text, point{4417, 815}, 0, 228)

	s.crack(14, point{2250, 160}, point{2150, 900}, point{2260, 1700}, point{2120, 2380})
	s.flake(point{6980, 2330}, 190)
	s.pit(1100)
}

// carveTileEnd is moulded in relief, so its characters print dark.
func carveTileEnd(s *stone, text string) {
	c := point{1200, 1160}
	s.fill(raise, s.roughen(circle(c, 1000), .2, 12))
	s.fill(cut, s.roughen(circle(c, 865), .1, 5))
	// Grit in the clay stands high enough to print.
	for range 2600 {
		s.disc(raise, c.polar(865*math.Sqrt(s.rng.Float64()), s.between(0, 2*math.Pi)), s.between(-3, 2.5))
	}
	s.line(raise, circle(c, 832), 20)
	for i := range 4 {
		a := float64(i) * math.Pi / 2
		for _, side := range []float64{-1, 1} {
			o := c.polar(27, a+side*math.Pi/2)
			s.line(raise, []point{o.polar(215, a), o.polar(830, a)}, 21)
		}
	}
	s.line(raise, circle(c, 212), 20)
	s.disc(raise, c, 116)
	for i := range 12 {
		s.disc(raise, c.polar(161, float64(i)*math.Pi/6), 23)
	}
	h := hand{clericalForms, raise, 445, 440, 40, castPressure, false, .006}
	s.columns(h, text, point{c.x + 385, c.y - 350}, 770, 700)

	s.crack(12, point{330, 1750}, point{620, 1800}, point{900, 2000})
	s.flake(point{2020, 560}, 90)
	s.pit(600)
}

func carveBronze(s *stone, text string) {
	s.fill(raise, s.roughen(smooth([]point{
		{330, 330}, {900, 220}, {1490, 320}, {1590, 1100}, {1510, 1950}, {950, 2130}, {310, 1990}, {210, 1150}, {330, 330},
	}), .3, 16))
	h := hand{clericalForms, cut, 290, 335, 25, castPressure, false, .014}
	s.columns(h, text, point{1275, 560}, 375, 405)
	s.crack(7, point{260, 1800}, point{480, 1760}, point{640, 1900})
	s.pit(340)
}

func carveVotive(s *stone, text string) {
	s.fill(raise, s.roughen([]point{{200, 2950}, {200, 420}, {420, 190}, {1780, 190}, {2000, 420}, {2000, 2950}, {200, 2950}}, .13, 12))
	niche := smooth([]point{{0, -1}, {.3, -.86}, {.78, -.62}, {1, -.15}, {1, .4}, {1, 1}})
	for _, side := range []float64{-1, 1} {
		c := point{1100, 1010}
		s.fill(cut, append(place(niche, c, side*500, 620), point{1100, 1630}))
		s.line(cut, place(niche, point{1100, 985}, side*545, 645), 12)
		s.line(cut, place(niche, point{1100, 945}, side*615, 685), 12)
		s.figure(cut, "lotus", point{1100 + side*752, 1420}, side*420)
		s.figure(cut, "bird", point{1100 + side*640, 450}, side*250)
	}
	s.figure(raise, "buddha", point{1100, 1085}, 1080)
	s.band(clouds, point{270, 1750}, point{1930, 1750}, 150, 2.3)
	for i := range 6 {
		x := 300 + 320*float64(i)
		s.line(cut, []point{{x, 1880}, {x, 2870}}, 5, 3, 6, 4)
	}
	s.columns(clerical(250), text, point{1740, 2005}, 320, 247)
	s.crack(8, point{2010, 800}, point{1800, 930}, point{1640, 960})
	s.pit(450)
}

// carveOracle sets a charge and its negative either side of a plastron's midline.
func carveOracle(s *stone, text string) {
	half := smooth([]point{
		{0, 190}, {200, 200}, {370, 350}, {440, 600}, {480, 720}, {620, 740}, {640, 1050}, {615, 1340},
		{490, 1380}, {450, 1560}, {350, 1820}, {200, 1990}, {90, 1950}, {0, 1880},
	})
	axis := point{800, 0}
	for _, side := range []float64{-1, 1} {
		s.fill(raise, s.roughen(place(half, axis, side, 1), .25, 7))
	}
	s.line(cut, s.roughen([]point{{800, 180}, {800, 1900}}, .3, 9), 7, 3, 8, 4, 2, 7, 4)
	for _, side := range []float64{-1, 1} {
		for _, seam := range [][]point{
			{{0, 330}, {140, 340}, {260, 240}},
			{{0, 560}, {220, 510}, {430, 540}},
			{{0, 1460}, {250, 1480}, {480, 1440}},
			{{0, 1700}, {200, 1690}, {380, 1770}},
		} {
			s.line(cut, s.roughen(place(smooth(seam), axis, side, 1), .35, 8), 5, 1, 6, 2, 5)
		}
		// The heat cracks (卜兆) that the diviner read branch towards the midline.
		for _, p := range []point{{540, 880}, {540, 1170}, {250, 1585}} {
			mark := place([]point{{p.x, p.y - 60}, {p.x, p.y + 60}, p, {p.x - 75, p.y - 22}}, axis, side, 1)
			s.line(cut, s.roughen(mark[:2], .12, 5), 2, 7, 2)
			s.line(cut, s.roughen(mark[2:], .12, 5), 6, 1)
		}
	}
	h := hand{oracleForms, cut, 130, 165, 8.5, knifePressure, false, .02}
	columns := strings.Split(text, "\n")
	s.columns(h, strings.Join(columns[:2], "\n"), point{1130, 700}, 200, 200)
	s.columns(h, strings.Join(columns[2:], "\n"), point{670, 700}, 200, 200)
	s.pit(130)
}

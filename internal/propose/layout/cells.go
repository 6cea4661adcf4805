package layout

const (
	// heightSpread is the standard deviation of the logarithm of a cell's height.
	heightSpread = 0.25
	// gapCost is paid for empty places within a column that the text does not show.
	gapCost = 0.8
	// mostInColumn is more than the tallest stele has. It bounds the time and memory of a placement.
	mostInColumn = 200
	// inkReward is earned by a cell for each character's worth of ink that it accounts for.
	inkReward = 0.5
)

// presence runs from -1 for a blank span to 1 for one with ink enough for a character. Mass is in characters' worths.
func presence(mass float64) float64 {
	if mass < 0.15 {
		return mass/0.15 - 1
	}
	return min((mass-0.15)/0.25, 1)
}

// shape says how much some rows look like one character, whatever their number.
func (p *profile) shape(from, to int) float64 {
	return 2*p.centredness(from, to) - (p.crossing[from]+p.crossing[to])*0.75
}

// cellScore says how well some rows serve as the place of an ordinary character.
func (p *profile) cellScore(from, to int, heights *spacing) float64 {
	mass := p.mass(from, to) / Unit
	share := min(float64(to-from)/heights.pitch, 1)
	return (presence(mass)-p.oddness(from, to))*share + inkReward*mass + p.shape(from, to) - heights.cost[to-from]
}

// scoreAs is cellScore for any kind of character.
func (p *profile) scoreAs(k kind, from, to int, heights *spacing) float64 {
	mass := p.mass(from, to) / Unit
	cost := heights.cost[to-from]
	switch k {
	case lost:
		// The place may be blank or scarred, so only its size tells.
		return 0.3 + inkReward*mass/2 + p.shape(from, to)/3 - 2*cost
	case flat:
		if float64(to-from) < heights.pitch {
			cost /= 4
		}
		return presence(2.5*mass) + inkReward*mass - max(mass-0.5, 0)*2 + p.shape(from, to) - cost
	case sparse:
		return presence(1.4*mass) + inkReward*mass + max(p.shape(from, to), p.shape(from, to)/2) - cost
	default:
		return p.cellScore(from, to, heights)
	}
}

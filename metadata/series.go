package metadata

import "slices"

// maxSeriesDepth bounds the queries that reading or checking a series takes, which are one or two for each level.
const maxSeriesDepth = 10

// membersOf and seriesOf follow links through the trash too, since what is there may come back.

func (s *session) membersOf(series []string) ([]string, error) {
	return s.selectFor(series, "SELECT target FROM links WHERE path = 'members' AND ", "source")
}

func (s *session) seriesOf(members []string) ([]string, error) {
	return s.selectFor(members, "SELECT source FROM links WHERE path = 'members' AND ", "target")
}

// seriesAmong returns the ids of series, each once.
func seriesAmong(ids []string) []string {
	series := slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return !Series.isID(id) })
	slices.Sort(series)
	return slices.Compact(series)
}

func checkSeries(s *session, before, series Record) error {
	members, old := series.Texts("members"), before.Texts("members")
	if added := slices.DeleteFunc(seriesAmong(members), func(id string) bool { return slices.Contains(old, id) }); len(added) > 0 {
		if err := s.checkNesting(series.ID(), added); err != nil {
			return err
		}
	}
	best := series.Text("best_version")
	if best == "" {
		return nil
	}
	within, err := descend(members, s.membersOf)
	if err != nil || slices.Contains(within, best) {
		return err
	}
	return s.refuseLink(before, series, "best_version", Errorf(Invalid, "best_version", "The best version must be one of the series' rubbings."))
}

// checkNesting refuses to put series into another if that makes a cycle, or too long a chain.
func (s *session) checkNesting(id string, added []string) error {
	above, err := s.seriesOf([]string{id})
	if err != nil {
		return err
	}
	depth := 1
	for _, way := range []struct {
		level []string
		next  func([]string) ([]string, error)
	}{{added, s.membersOf}, {above, s.seriesOf}} {
		for level := way.level; len(level) > 0; level = seriesAmong(level) {
			if slices.Contains(level, id) {
				return Errorf(Invalid, "members", "A series cannot contain itself, even through other series.")
			}
			if depth++; depth > maxSeriesDepth {
				return Errorf(Invalid, "members", "Series can be nested at most %d deep.", maxSeriesDepth)
			}
			if level, err = way.next(level); err != nil {
				return err
			}
		}
	}
	return nil
}

// descend lists the ids and all that is in the series among them, each once.
func descend(ids []string, membersOf func(series []string) ([]string, error)) (all []string, err error) {
	for seen := map[string]bool{}; len(ids) > 0 && err == nil; {
		known := len(all)
		for _, id := range ids {
			if !seen[id] {
				seen[id], all = true, append(all, id)
			}
		}
		ids, err = membersOf(seriesAmong(all[known:]))
	}
	return all, err
}

// countSheets counts only what the viewer may see, at every depth.
func countSheets(s *session, all []Record) error {
	visibleMembers := func(series []string) ([]string, error) {
		members, err := s.membersOf(series)
		if err != nil {
			return nil, err
		}
		visible, err := s.visibleAmong(members)
		return slices.DeleteFunc(members, func(id string) bool { return !visible[id] }), err
	}
	for _, series := range all {
		within, err := descend(series.Texts("members"), visibleMembers)
		if err != nil {
			return err
		}
		series["sheet_count"] = int64(len(slices.DeleteFunc(within, Series.isID)))
	}
	return nil
}

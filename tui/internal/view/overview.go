package view

import "driftscope/internal/display/chart"

func overview() View {
	return View{
		Name:    "overview",
		About:   "the queues against their target, and the gap and violation of the averages",
		Hint:    "+/- V  o objective  a average  z enlarge  c compare",
		Panels:  overviewPanels,
		Arrange: arrangeOverview,
	}
}

func overviewPanels(s *Scene) []Panel {
	t := s.Timeline
	return []Panel{
		s.overTime("norm", t.Norm),
		s.overTime("distance", t.Distance),
		s.overTime("gap", t.Gap),
		s.overTime("violation", t.Violation),
	}
}

// arrangeOverview gives up the right column first, and then the queues.
func arrangeOverview(_ *Scene, body chart.Canvas) Places {
	above, below := aboveAndBelow(body, body.Height/2)
	wide := body.Width >= roomForTwo
	tall := body.Height >= 14
	switch {
	case wide && tall:
		norm, distance := leftAndRight(above, body.Width/2)
		gap, violation := leftAndRight(below, body.Width/2)
		return Places{"norm": norm, "distance": distance, "gap": gap, "violation": violation}
	case wide:
		return halves(body, "norm", "gap")
	case tall:
		return Places{"norm": above, "gap": below}
	}
	return Places{"gap": body}
}

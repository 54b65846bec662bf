package run

// HoldOptimum makes every search for a setup's optimum wait until it is released.
func HoldOptimum(s *Setup) (release func()) {
	s.found.turn <- struct{}{}
	return func() { <-s.found.turn }
}

package method

// With a delay of D slots, the choice weighs the queues as they were D slots ago.
// A virtual queue exists only for the choice, so it simply hears of its arrivals
// late. A real queue or store moves at once, and it is its level that is late.

// newsAt returns what reaches the choice in a slot: a number for each queue.
func (s *Solver) newsAt(slot int64) []float64 {
	return s.inFlight[int(slot%s.delay)*len(s.levels):][:len(s.levels)]
}

// updateLate gives each virtual queue its arrival of delay slots ago, and sends
// this slot's news on its way.
func (s *Solver) updateLate() {
	news := s.newsAt(s.slot)
	for _, q := range s.everyVirtual {
		q.add(news[q.index])
		news[q.index] = q.arrival.value()
	}
	for _, places := range s.form.backlogs {
		news[places.queue] = s.levels[places.queue]
	}
}

// weighLate weighs the real queues and stores at their levels of delay slots ago.
func (s *Solver) weighLate() {
	news := s.newsAt(s.slot)
	for _, places := range s.form.backlogs {
		k := places.queue
		s.weights[1+k] = s.weighings[k].weight(news[k])
	}
}

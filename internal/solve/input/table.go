package input

// table is a finite law, drawn anew in each slot.
type table struct {
	tops   uint64 // of the Drawer's octet
	odds   *odds
	column []float64 // of its first input
	value  *float64  // likewise
	key    key
	output
}

func newTable(k key, o *odds, out output) table {
	return table{key: k, odds: o, column: out.stream.Columns[0], value: &out.values[out.stream.Inputs[0]], output: out}
}

func (t *table) draw(slot int64) { t.write(t.odds.outcome(t.key, slot)) }

// drawSingles is draw for all tables of one input, with one hash for eight slots.
func (d *Drawer) drawSingles(slot int64) {
	singles := d.singles
	if octet := slot >> 3; octet != d.octet {
		d.octet = octet
		for i := range singles {
			singles[i].tops = singles[i].key.tops(octet)
		}
	}
	shift := 8 * uint(slot&7) & 63
	missed := false
	for i := range singles {
		t := &singles[i]
		outcome := int(t.odds.guide[uint8(t.tops>>shift)])
		*t.outcome = outcome
		if uint(outcome) < uint(len(t.column)) {
			*t.value = t.column[outcome]
		} else {
			missed = true
		}
	}
	// A call inside the loop above would push its variables out of the registers.
	for i := 0; missed && i < len(singles); i++ {
		if *singles[i].outcome == undecided {
			singles[i].draw(slot)
		}
	}
}

func (t *table) appendDigit(numbers []uint16, from int64) {
	base := uint16(len(t.column))
	guide := &t.odds.guide
	for done := 0; done < len(numbers); {
		slot := from + int64(done)
		tops := t.key.tops(slot>>3) >> (8 * (slot & 7))
		octet := numbers[done:min(len(numbers), done+8-int(slot&7))]
		signs := int32(0) // negative once an outcome is undecided
		for i, number := range octet {
			outcome := guide[uint8(tops)]
			octet[i] = number*base + uint16(outcome)
			signs |= outcome
			tops >>= 8
		}
		if signs < 0 {
			t.decide(octet, slot)
		}
		done += len(octet)
	}
}

// decide replaces the last digits that the guide left undecided.
func (t *table) decide(numbers []uint16, from int64) {
	for i := range numbers {
		slot := from + int64(i)
		if t.odds.guide[t.key.top(slot)] == undecided {
			numbers[i] += uint16(t.odds.outcome(t.key, slot) - undecided)
		}
	}
}

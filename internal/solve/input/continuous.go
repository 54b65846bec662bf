package input

import "driftscope/internal/language/law"

// continuous is a law with a density, drawn anew in each slot by its quantile.
type continuous struct {
	key
	law   *law.Continuous
	value *float64
}

func (c *continuous) draw(slot int64) {
	// With its last bit set, the share is never 0 or 1.
	share := float64(c.key.bits(slot)|1) / (1 << drawBits)
	*c.value = c.law.Quantile(share)
}

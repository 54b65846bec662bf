package session

import (
	"fmt"
	"testing"
	"time"
)

func TestThePaceIsThreeSecondsADecadeAndComesToRest(t *testing.T) {
	age := 0.0
	reached := map[int]float64{}
	for frame := 1; age < firstRest && frame < 1e4; frame++ {
		age += paces[usualPace].slots(int64(age), firstRest, frameTime)
		digits := len(fmt.Sprint(int64(age)))
		if reached[digits] == 0 {
			reached[digits] = (time.Duration(frame) * frameTime).Seconds()
		}
	}
	decade := reached[6] - reached[5]
	if decade < 2.8 || decade > 3.3 || reached[8] == 0 || reached[8] > 25 {
		t.Errorf("seconds until t has each number of digits: %v", reached)
	}
}

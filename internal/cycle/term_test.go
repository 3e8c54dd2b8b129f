package cycle_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/stile-console/stile/internal/cycle"
)

func TestTheLastCycleOfATermTakesTheRemainder(t *testing.T) {
	day := func(number int) time.Time { return time.Date(2027, 1, 28+number, 10, 20, 30, 0, time.UTC) }
	for _, test := range []struct{ term, at, start, end int }{
		{7, 0, 0, 7}, {31, 30, 0, 31}, {59, 58, 0, 59}, {60, 29, 0, 30}, {60, 30, 30, 60},
		{365, 364, 330, 365}, {365, -1, 0, 30}, {365, 400, 330, 365},
	} {
		got := cycle.InTerm(cycle.Period{Start: day(0), End: day(test.term)}, day(test.at))
		assert.Equal(t, cycle.Period{Start: day(test.start), End: day(test.end)}, got, "%+v", test)
	}
}

package recent_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/stile-console/stile/internal/recent"
)

func TestMapForgetsByAgeAndByNumber(t *testing.T) {
	start := time.Unix(1000, 0)
	squares := recent.NewMap[int, int](time.Minute, 10)
	for i := range 25 {
		squares.Put(i, i*i, start)
	}
	value, found := squares.Get(15, start.Add(59*time.Second))
	assert.True(t, found)
	assert.Equal(t, 225, value)
	_, found = squares.Get(15, start.Add(time.Minute))
	assert.False(t, found, "too old")
	_, found = squares.Get(9, start)
	assert.False(t, found, "pushed out")
}

package modeltest

import (
	"sync"
	"testing"

	"github.com/stile-console/stile/internal/fault"
)

// Racers is how many attempts a Race makes.
const Racers = 8

// Race starts attempts at the same moment, and counts those that worked. The others must be refused as conflicts.
func Race(t testing.TB, attempt func(racer int) error) (worked int) {
	t.Helper()
	start := make(chan struct{})
	outcomes := make([]error, Racers)
	var racers sync.WaitGroup
	for racer := range Racers {
		racers.Go(func() {
			<-start
			outcomes[racer] = attempt(racer)
		})
	}
	close(start)
	racers.Wait()
	for _, err := range outcomes {
		if err == nil {
			worked++
		} else {
			RequireFault(t, fault.CodeConflict, err)
		}
	}
	return worked
}

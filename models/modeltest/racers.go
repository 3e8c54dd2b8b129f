package modeltest

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
)

// Racers is how many attempts a Race makes.
const Racers = 8

// Race starts attempts at the same moment, and counts those that worked. The others must be refused as conflicts.
func Race(t testing.TB, w *World, attempt func(racer int) error) (worked int) {
	t.Helper()
	w.openWriters(t)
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

// openWriters leaves a connection in the pool for each racer. Otherwise the first has ended before the others connect.
func (w *World) openWriters(t testing.TB) {
	t.Helper()
	if w.DB.Engine != db.MySQL {
		return
	}
	for range Racers {
		connection, err := w.DB.Writers.Conn(t.Context())
		require.NoError(t, err)
		defer connection.Close()
	}
}

// Fill stores rows past their rules, to bring a count near its cap quickly.
func Fill[T any](t testing.TB, w *World, count int, row func(i int) T) {
	t.Helper()
	rows := make([]T, count)
	for i := range rows {
		rows[i] = row(i)
	}
	require.NoError(t, w.DB.Write(t.Context(), func(tx *db.Tx) error { return db.Insert(tx, rows) }))
}

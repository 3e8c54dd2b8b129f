package price_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/price"
)

func TestMain(m *testing.M) { dbtest.Main(m) }

func TestTheBestPriceIsByPriorityThenLengthThenAge(t *testing.T) {
	modeltest.Each(t, func(t *testing.T, w *modeltest.World) {
		add := func(pattern string, priority int64) int64 {
			created, err := w.Prices.Create(t.Context(), price.Input{Pattern: &pattern, Priority: &priority, Input: new(money.Dollar), Output: new(money.Dollar)})
			require.NoError(t, err)
			return created.ID
		}
		match := func(model string) int64 {
			table, err := w.Prices.Table(t.Context())
			require.NoError(t, err)
			found, _ := table.Match(model)
			return found.ID
		}
		family, older, _, exact := add("gpt-*", 0), add("gpt-4*", 0), add("*-mini", 0), add("gpt-4o", 0)
		require.Equal(t, []int64{family, older, exact, 0}, []int64{match("gpt-5"), match("gpt-4o-mini"), match("gpt-4o"), match("GPT-5")})
		everything := add("*", 1)
		require.Equal(t, everything, match("gpt-4o"))
		require.NoError(t, w.Prices.Delete(t.Context(), everything))
		require.Equal(t, exact, match("gpt-4o"))

		_, err := w.Prices.Create(t.Context(), price.Input{Pattern: new("free?"), Input: new(money.Dollar)})
		require.Equal(t, "output_usd_micros", fault.From(err).Field, "a missing price is not a free model")
	})
}

package ledger_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/plan"
)

const day = 24 * time.Hour

var windowSpans = [...]time.Duration{5 * time.Hour, 7 * day, 30 * day}

func TestWindowsAreExactAtTheirEdges(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		for i, limits := range []plan.Limits{{Spend5h: limit(100)}, {Spend7d: limit(100)}, {Spend30d: limit(100)}} {
			b := b.of(string(rune('a'+i)) + "-user")
			b.Cover(t, b.user, limits)
			b.Clock.Advance(7 * time.Second)
			start := b.Clock.Now()
			b.spend(30)
			b.Clock.Advance(time.Second)
			b.spend(70)

			b.Clock.Set(start.Add(windowSpans[i] - time.Microsecond))
			window := b.standing().Windows[i]
			require.Equal(t, money.Micros(100), window.Committed)
			require.Zero(t, *window.Remaining)
			require.Equal(t, start.Add(windowSpans[i]), window.FreesAt)
			require.Equal(t, start.Add(windowSpans[i]+time.Second), window.ClearsAt)
			require.Equal(t, time.Second, b.refused(1, fault.CodeRateLimited))
			site, err := b.Usage.SiteWindows(t.Context())
			require.NoError(t, err)
			require.Equal(t, money.Micros(100), site[i].Committed)

			b.Clock.Set(start.Add(windowSpans[i]))
			require.Equal(t, money.Micros(70), b.committed()[i])
			site, err = b.Usage.SiteWindows(t.Context())
			require.NoError(t, err)
			require.Equal(t, money.Micros(70), site[i].Committed)
			b.reserve(20)
			b.refused(11, fault.CodeRateLimited)
			b.reserve(10)

			b.Clock.Advance(time.Second)
			require.Zero(t, b.committed()[i])
			b.Clock.Advance(30 * day)
		}
	})
}

// The ledger's running totals must decide as a plain sum over every past charge would.
func TestWindowsAgreeWithAPlainSum(t *testing.T) {
	each(t, func(t *testing.T, b books) {
		limits := [...]money.Micros{300, 1500, 4000}
		b.Cover(t, b.user, plan.Limits{Spend5h: &limits[0], Spend7d: &limits[1], Spend30d: &limits[2]})
		random, charges, refusals := rand.New(rand.NewPCG(5, 7)), map[time.Time]money.Micros{}, 0
		sumsAt := func(now time.Time) (sums [3]money.Micros, full bool) {
			for i, span := range windowSpans {
				for at, amount := range charges {
					if now.Sub(at) < span {
						sums[i] += amount
					}
				}
				full = full || sums[i] >= limits[i]
			}
			return sums, full
		}
		for range 150 {
			b.Clock.Advance([]time.Duration{0, time.Second, time.Hour, 5 * time.Hour, day}[random.IntN(5)])
			now := b.Clock.Now()
			sums, full := sumsAt(now)
			require.Equal(t, sums, b.committed())
			if !full {
				amount := 1 + random.Int64N(200)
				require.Equal(t, ledger.PaidByPlan, b.spend(amount))
				charges[now] += money.Micros(amount)
				continue
			}
			refusals++
			wait := b.refused(1, fault.CodeRateLimited)
			_, fullJustBefore := sumsAt(now.Add(wait - time.Second))
			_, fullThen := sumsAt(now.Add(wait))
			require.True(t, fullJustBefore && !fullThen, "Retry-After of %s is not the first moment with room", wait)
		}
		require.Greater(t, refusals, 20)
		require.NoError(t, b.Ledger.Tidy(t.Context()))
		sums, _ := sumsAt(b.Clock.Now())
		require.Equal(t, sums, b.committed())
		b.RequireSoundBooks(t)
	})
}

package gate

import (
	"context"

	"golang.org/x/time/rate"
)

const (
	bytesPerMegabit = 1_000_000 / 8
	// burstsPerSecond sets how much passes at once after a pause: a tenth of a second's worth.
	burstsPerSecond = 10
)

// pacers hold a user to their speed over all their connections, each direction by itself.
type pacers [2]*rate.Limiter

// pacer gives nil for a user without a speed limit.
func (u *user) pacer(direction Direction) *rate.Limiter {
	u.Lock()
	defer u.Unlock()
	if u.pacers[direction] == nil && u.listed.SpeedMbps > 0 {
		perSecond := u.listed.SpeedMbps * bytesPerMegabit
		u.pacers[direction] = rate.NewLimiter(rate.Limit(perSecond), perSecond/burstsPerSecond)
	}
	return u.pacers[direction]
}

// Portion gives how much of some waiting bytes to pass at once, so that a slow user's download is steady.
func (f *Flow) Portion(direction Direction, waiting int) int {
	if pacer := f.user.pacer(direction); pacer != nil {
		return min(waiting, pacer.Burst())
	}
	return waiting
}

func pace(ctx context.Context, pacer *rate.Limiter, size int) error {
	for pacer != nil && size > 0 {
		step := min(size, pacer.Burst())
		if err := pacer.WaitN(ctx, step); err != nil {
			return err
		}
		size -= step
	}
	return nil
}

package ledger

import (
	"fmt"
	"time"

	"github.com/stile-console/stile/internal/fault"
)

const minute = Instant(time.Minute / time.Microsecond)

// recentCalls are the calls that plans have admitted for a user within the last minute.
type recentCalls struct {
	count  int64
	oldest Instant
}

// checkRate refuses a call past the plan's rate. It counts in the books, so the rate holds across replicas.
func (b *batch) checkRate(userID int64, plan *Plan, now Instant) error {
	if plan.CallsPerMinute == noCallLimit {
		return nil
	}
	recent, err := b.recentCallsOf(userID, plan.CallsPerMinute, now)
	if err != nil {
		return err
	}
	for _, event := range b.opened {
		if event.UserID == userID && event.PlanID != NoPlan && event.StartedAt > now-minute {
			recent.count++
		}
	}
	if recent.count < plan.CallsPerMinute {
		return nil
	}
	wait := time.Duration(recent.oldest+minute-now) * time.Microsecond
	return Refuse(ReasonRate, fault.New(fault.CodeRateLimited,
		"Your plan allows %d calls a minute. Try again shortly.", plan.CallsPerMinute).After(max(wait, time.Second)))
}

// recentCallsOf reads up to a number of the newest, once for each batch.
func (b *batch) recentCallsOf(userID, most int64, now Instant) (recentCalls, error) {
	if recent, known := b.recentCalls[userID]; known {
		return recent, nil
	}
	query := fmt.Sprintf(`SELECT COUNT(*), COALESCE(MIN(started_at), %[3]d) FROM (
		SELECT started_at FROM usage_events WHERE user_id = %[1]d AND started_at > %[2]d AND plan_id <> 0
		ORDER BY started_at DESC LIMIT %[4]d) AS recent`, userID, now-minute, now, most)
	var recent recentCalls
	if _, err := b.readRow(query, &recent.count, (*int64)(&recent.oldest)); err != nil {
		return recentCalls{}, err
	}
	b.recentCalls[userID] = recent
	return recent, nil
}

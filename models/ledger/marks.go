package ledger

import (
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/money"
)

// mark holds a user's running totals before a second in which they were charged.
type mark struct {
	UserID, ChargedSecond        int64
	SpentBefore, PlanSpentBefore money.Micros
}

func (mark) TableName() string { return "usage_marks" }

// history reads one user's totals and marks as they stood at one moment.
type history struct {
	query   *gorm.DB
	account totals
	second  int64
}

func (l *Ledger) readHistory(ctx context.Context, userID int64, now time.Time, read func(h history) error) error {
	return l.db.ReadTogether(ctx, func(query *gorm.DB) error {
		h := history{query: query, second: now.Unix()}
		if err := query.Where("user_id = ?", userID).Find(&h.account).Error; err != nil {
			return err
		}
		return read(h)
	})
}

// markAfter gives the totals as they stood at the end of a second. It has no second if nothing was charged since.
func (h history) markAfter(second int64) (mark, error) {
	found := mark{SpentBefore: h.account.Spent, PlanSpentBefore: h.account.PlanSpent}
	if second >= h.account.LastSecond {
		return found, nil
	}
	const next = "SELECT * FROM usage_marks WHERE user_id = ? AND charged_second > ? ORDER BY charged_second LIMIT 1"
	err := h.query.Raw(next, h.account.UserID, second).Scan(&found).Error
	return found, err
}

// fallsTo finds the first moment at which plans' spend in a window is down to a level, if nothing more is spent.
func (h history) fallsTo(span Span, level money.Micros) (time.Time, error) {
	low, high := h.second-span.Seconds, h.account.LastSecond
	// The answer is most often at one end, so the search looks there first.
	guesses := []int64{low, low, high - 1}
	for low < high {
		middle := low + (high-low)/2
		if len(guesses) > 0 {
			middle = min(max(guesses[0], low), high-1)
			guesses = guesses[1:]
		}
		next, err := h.markAfter(middle)
		if err != nil {
			return time.Time{}, err
		}
		if h.account.PlanSpent-next.PlanSpentBefore <= level {
			high = middle
		} else {
			low = max(next.ChargedSecond, middle+1)
		}
	}
	return time.Unix(low+span.Seconds, 0).UTC(), nil
}

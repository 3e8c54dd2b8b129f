package usage

import (
	"context"
	"database/sql"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/db"
)

// mark holds a user's running totals before a second in which they were charged.
type mark struct {
	UserID, ChargedSecond        int64
	SpentBefore, PlanSpentBefore money.Micros
}

func (mark) TableName() string { return "usage_marks" }

// Window is the spend since a moment that moves with the clock.
type Window struct {
	Name      string        `json:"window"`
	Since     time.Time     `json:"since"`
	Committed money.Micros  `json:"committed_usd_micros"`
	Reserved  money.Micros  `json:"reserved_usd_micros"`
	Limit     *money.Micros `json:"limit_usd_micros"`
	Remaining *money.Micros `json:"remaining_usd_micros"`
	// FreesAt is when a limited window next has more room, and ClearsAt when all of its spend has left it. Both are zero if it is empty.
	FreesAt  time.Time `json:"-"`
	ClearsAt time.Time `json:"-"`
}

// Standing is how much a user has left.
type Standing struct {
	Now     time.Time    `json:"now"`
	Plan    *Plan        `json:"subscription"`
	Balance money.Micros `json:"balance_usd_micros"`
	Windows []Window     `json:"windows"`
}

// books reads one user's totals and marks as they stood at one moment.
type books struct {
	query   *gorm.DB
	account totals
	second  int64
}

// snapshot runs reads that must agree with each other.
func (s *Store) snapshot(ctx context.Context, read func(query *gorm.DB) error) error {
	options := &sql.TxOptions{}
	if s.db.Engine == db.MySQL {
		options.Isolation = sql.LevelRepeatableRead
	}
	return s.db.Read(ctx).Transaction(read, options)
}

func (s *Store) readBooks(ctx context.Context, userID int64, now time.Time, read func(b books) error) error {
	return s.snapshot(ctx, func(query *gorm.DB) error {
		b := books{query: query, second: now.Unix()}
		if err := query.Where("user_id = ?", userID).Find(&b.account).Error; err != nil {
			return err
		}
		return read(b)
	})
}

// Standing gives a user's windows and balance. With a plan the windows count what plans paid, and without one all spend.
func (s *Store) Standing(ctx context.Context, userID int64) (Standing, error) {
	coverage, err := s.rules.Plans(ctx, userID)
	if err != nil {
		return Standing{}, err
	}
	standing := Standing{Now: s.db.Now().Truncate(time.Second), Plan: coverage.Plan}
	err = s.readBooks(ctx, userID, standing.Now, func(b books) error {
		standing.Balance = b.account.Balance
		for i, limit := range coverage.Plan.limits() {
			window, err := b.window(spans[i], coverage.Plan != nil, limit)
			if err != nil {
				return err
			}
			standing.Windows = append(standing.Windows, window)
		}
		return nil
	})
	return standing, err
}

func (b books) window(span span, planned bool, limit *money.Micros) (Window, error) {
	first, err := b.markAfter(b.second - span.seconds)
	window := Window{Name: span.name, Since: time.Unix(b.second-span.seconds, 0).UTC(), Committed: b.account.Spent - first.SpentBefore, Reserved: b.account.Reserved}
	if planned {
		window.Committed, window.Reserved = b.account.PlanSpent-first.PlanSpentBefore, b.account.PlanReserved
	}
	if limit == nil || err != nil {
		return window, err
	}
	window.Limit, window.Remaining = limit, new(max(*limit-window.Committed-window.Reserved, 0))
	if window.Committed == 0 {
		return window, nil
	}
	if window.FreesAt, err = b.fallsTo(span, min(window.Committed, *limit)-1); err != nil {
		return window, err
	}
	window.ClearsAt, err = b.fallsTo(span, 0)
	return window, err
}

// markAfter gives the totals as they stood at the end of a second. Its own second is 0 if nothing was charged since.
func (b books) markAfter(second int64) (mark, error) {
	found := mark{SpentBefore: b.account.Spent, PlanSpentBefore: b.account.PlanSpent}
	if second >= b.account.LastSecond {
		return found, nil
	}
	query := b.query.Raw("SELECT * FROM usage_marks WHERE user_id = ? AND charged_second > ? ORDER BY charged_second LIMIT 1", b.account.UserID, second)
	err := query.Scan(&found).Error
	return found, err
}

// fallsTo finds the first moment at which plans' spend in a window is down to a level, if nothing more is spent.
func (b books) fallsTo(span span, level money.Micros) (time.Time, error) {
	low, high := b.second-span.seconds, b.account.LastSecond
	// The answer is most often at one end, so the search looks there first.
	for probe := []int64{low, low, high - 1}; low < high; {
		middle := low + (high-low)/2
		if len(probe) > 0 {
			middle, probe = min(max(probe[0], low), high-1), probe[1:]
		}
		next, err := b.markAfter(middle)
		if err != nil {
			return time.Time{}, err
		}
		if b.account.PlanSpent-next.PlanSpentBefore <= level {
			high = middle
		} else {
			low = max(next.ChargedSecond, middle+1)
		}
	}
	return time.Unix(low+span.seconds, 0).UTC(), nil
}

// explainFullWindow names the window that keeps a call waiting longest, and says for how long.
func (s *Store) explainFullWindow(ctx context.Context, request Request, plan *Plan) error {
	now, amount := s.db.Now().Truncate(time.Second), request.Rates.Cost(request.Estimate)
	// Unless a window is full by itself, the call waits only for the user's others to end.
	refusal := fault.New(fault.CodeRateLimited, "Your running calls have reserved what is left of your plan, and this one may cost up to %s. Try again when they have ended.", amount).After(time.Second)
	err := s.readBooks(ctx, request.UserID, now, func(b books) error {
		for i, limit := range plan.limits() {
			if limit == nil {
				continue
			}
			at, err := b.fallsTo(spans[i], *limit-1)
			if err != nil {
				return err
			}
			if wait := at.Sub(now); wait >= refusal.RetryAfter {
				refusal = fault.New(fault.CodeRateLimited, "You have used the %s that your plan allows in %s. There is room again at %s.", *limit, spans[i].name, at.Format(time.RFC3339)).After(wait)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return FullWindowError{refusal}
}

// FullWindowError refuses a call that the user's plan has no room for. Clients should not retry it by themselves.
type FullWindowError struct{ Fault *fault.Error }

func (e FullWindowError) Error() string { return e.Fault.Error() }

func (e FullWindowError) Unwrap() error { return e.Fault }

// SiteWindows gives the windows over all users, by the time at which calls began.
func (s *Store) SiteWindows(ctx context.Context) ([]Window, error) {
	var windows []Window
	now := s.db.Now().Unix()
	err := s.snapshot(ctx, func(query *gorm.DB) error {
		for _, span := range spans {
			first := now - span.seconds + 1
			edge := ceil(first, quarterSeconds)
			window := Window{Name: span.name, Since: time.Unix(first-1, 0).UTC()}
			err := query.Raw(`SELECT (SELECT COALESCE(SUM(cost), 0) FROM usage_rollups WHERE scope = ? AND start_second >= ?)
				+ (SELECT COALESCE(SUM(cost), 0) FROM usage_events WHERE started_at >= ? AND started_at < ?),
				(SELECT COALESCE(SUM(reserved), 0) FROM usage_events WHERE state = 'reserved')`,
				siteQuarters, edge, first*1e6, edge*1e6).Row().Scan(&window.Committed, &window.Reserved)
			if err != nil {
				return err
			}
			windows = append(windows, window)
		}
		return nil
	})
	return windows, err
}

package ledger

import (
	"context"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
)

// Window is the spend since a moment that moves with the clock.
type Window struct {
	Name      string        `json:"window"`
	Since     time.Time     `json:"since"`
	Committed money.Micros  `json:"committed_usd_micros"`
	Reserved  money.Micros  `json:"reserved_usd_micros"`
	Limit     *money.Micros `json:"limit_usd_micros"`
	Remaining *money.Micros `json:"remaining_usd_micros"`
	// FreesAt is when a limited window next has more room, and ClearsAt when all of its spend has left it.
	// Both are zero if it is empty.
	FreesAt  time.Time `json:"-"`
	ClearsAt time.Time `json:"-"`
}

// EmptyWindow gives the window that ends in a second, with no figures yet.
func (s Span) EmptyWindow(second int64) Window {
	return Window{Name: s.Name, Since: time.Unix(second-s.Seconds, 0).UTC()}
}

// Standing is how much a user has left.
type Standing struct {
	Now     time.Time    `json:"now"`
	Plan    *Plan        `json:"subscription"`
	Balance money.Micros `json:"balance_usd_micros"`
	Windows []Window     `json:"windows"`
}

// Standing gives a user's windows and balance.
// With a plan the windows count what plans paid, and without one all spend.
func (l *Ledger) Standing(ctx context.Context, userID int64) (Standing, error) {
	coverage, err := l.rules.Coverage(ctx, userID)
	if err != nil {
		return Standing{}, err
	}
	standing := Standing{Now: l.db.Now().Truncate(time.Second), Plan: coverage.Plan}
	err = l.readHistory(ctx, userID, standing.Now, func(h history) error {
		standing.Balance = h.account.Balance
		for i, limit := range coverage.Plan.limits() {
			window, err := h.window(Spans[i], coverage.Plan, limit)
			if err != nil {
				return err
			}
			standing.Windows = append(standing.Windows, window)
		}
		return nil
	})
	return standing, err
}

func (h history) window(span Span, plan *Plan, limit *money.Micros) (Window, error) {
	first, err := h.markAfter(h.second - span.Seconds)
	if err != nil {
		return Window{}, err
	}
	window := span.EmptyWindow(h.second)
	if plan == nil {
		window.Committed = h.account.Spent - first.SpentBefore
		window.Reserved = h.account.Reserved
		return window, nil
	}
	window.Committed = h.account.PlanSpent - first.PlanSpentBefore
	window.Reserved = h.account.PlanReserved
	if limit == nil {
		return window, nil
	}
	window.Limit = limit
	window.Remaining = new(max(*limit-window.Committed-window.Reserved, 0))
	if window.Committed == 0 {
		return window, nil
	}
	window.FreesAt, err = h.fallsTo(span, min(window.Committed, *limit)-1)
	if err != nil {
		return Window{}, err
	}
	window.ClearsAt, err = h.fallsTo(span, 0)
	return window, err
}

// explainFullWindow names the window that keeps a call waiting longest, and says for how long.
func (l *Ledger) explainFullWindow(ctx context.Context, userID int64, plan *Plan) error {
	now := l.db.Now().Truncate(time.Second)
	// Should the window have got room in the meantime, the call may come again at once.
	refusal, latest := errCallsHoldAll, now
	err := l.readHistory(ctx, userID, now, func(h history) error {
		for i, limit := range plan.limits() {
			if limit == nil {
				continue
			}
			roomAt, err := h.fallsTo(Spans[i], *limit-1)
			if err != nil {
				return err
			}
			if roomAt.After(latest) {
				latest = roomAt
				refusal = Refuse(ReasonWindow, fault.New(fault.CodeRateLimited,
					"You have used the %s that your plan allows in %s. There is room again at %s.",
					*limit, Spans[i].Name, roomAt.Format(time.RFC3339)).Until(roomAt, now))
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return refusal
}

package plan

import (
	"context"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db"
)

var errNotLive = fault.Conflict("This subscription has ended already.")

// Cancellation is root's word that a subscription ends at once.
type Cancellation struct {
	// Credit gives what is unused of its paid terms back to whoever paid.
	Credit  bool   `json:"credit"`
	Version *int64 `json:"version"`
}

// Cancel ends a subscription at once.
func (s *Store) Cancel(ctx context.Context, id int64, cancellation Cancellation) (Subscription, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (Subscription, error) {
		subscription, err := lockLive(tx, id, cancellation.Version)
		if err != nil {
			return Subscription{}, err
		}
		c := endOf(subscription, Cancelled)
		c.withhold = !cancellation.Credit
		return s.settle(tx, c)
	})
}

// CancelAtEnd is a user's cancel, which lets the paid term run out. A renewal takes it back.
func (s *Store) CancelAtEnd(tx *db.Tx, subject access.Subject) (Subscription, error) {
	live, err := lockLiveOf(tx, subject)
	if err != nil {
		return Subscription{}, err
	}
	c := changeOf("subscription.cancel_at_end", live)
	c.after.CancelAtEnd = true
	c.after.AutoRenewal = AutoRenewal{}
	return s.settle(tx, c)
}

// end cancels a live subscription, and gives what is unused of it back to whoever paid.
func (s *Store) end(tx *db.Tx, subscription Subscription, ending Ending) error {
	_, err := s.settle(tx, endOf(subscription, ending))
	return err
}

func endOf(subscription Subscription, ending Ending) change {
	c := changeOf("subscription.cancel", subscription)
	c.ending = ending
	return c
}

func lockLive(tx *db.Tx, id int64, version *int64) (Subscription, error) {
	subscription, err := lockSubscription(tx, id, version)
	if err != nil {
		return Subscription{}, err
	}
	if subscription.at(tx.Now).Status != access.Active {
		return Subscription{}, errNotLive
	}
	return subscription, nil
}

func lockLiveOf(tx *db.Tx, subject access.Subject) (Subscription, error) {
	if err := Lock(tx); err != nil {
		return Subscription{}, err
	}
	live, err := LiveAt(tx.DB, subject, tx.Now)
	if err != nil {
		return Subscription{}, err
	}
	if live == nil {
		return Subscription{}, errNotLive
	}
	return *live, nil
}

package plan

import (
	"context"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
)

var errNotLive = fault.Conflict("This subscription has ended already.")

// Cancel is root's cancel, which holds at once.
func (s *Store) Cancel(ctx context.Context, id int64, version *int64) (Subscription, error) {
	return changelog.Make(ctx, s.db, changelog.Anyone, func(tx *db.Tx) (Subscription, error) {
		subscription, err := readLive(tx, id, version)
		if err != nil {
			return Subscription{}, err
		}
		err = subscription.cancel(tx)
		return subscription, err
	})
}

// CancelAtEnd is a user's cancel, which lets the paid term run out. A renewal takes it back.
func CancelAtEnd(tx *db.Tx, subject access.Subject) (Subscription, error) {
	if err := changelog.Begin(tx, subject.Reach()); err != nil {
		return Subscription{}, err
	}
	live, err := LiveAt(tx.DB, subject, tx.Now)
	if err != nil {
		return Subscription{}, err
	}
	if live == nil {
		return Subscription{}, errNotLive
	}
	return audit.Edit(tx, "subscription.cancel_at_end", live.ID, func(subscription *Subscription) error {
		subscription.CancelAtEnd = true
		subscription.Version++
		return nil
	})
}

func readLive(tx *db.Tx, id int64, version *int64) (Subscription, error) {
	subscription, err := db.ByID[Subscription](tx.DB, id)
	if err != nil {
		return Subscription{}, err
	}
	if err := db.CheckVersion(subscription.Version, version); err != nil {
		return Subscription{}, err
	}
	if subscription.at(tx.Now).Status != access.Active {
		return Subscription{}, errNotLive
	}
	return subscription, nil
}

func (s *Subscription) cancel(tx *db.Tx) error {
	before := *s
	s.Version++
	if err := s.end(tx, access.Cancelled, access.Revoked); err != nil {
		return err
	}
	return audit.Record(tx, "subscription.cancel", s.ID, before, s)
}

// end frees the subject's live place, and gives the subscription and its entitlements their last statuses.
func (s *Subscription) end(tx *db.Tx, own, ofEntitlements access.Status) error {
	s.Status = own
	s.Live = nil
	if err := tx.Store(s); err != nil {
		return err
	}
	return access.EndWithSubscription(tx, s.ID, ofEntitlements)
}

package plan

import (
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/team"
)

const (
	// renewalLead is how long before its end a subscription is renewed, unless that is more than half of a term.
	renewalLead = 24 * time.Hour
	// renewalGrace is how long after its end a renewal is made up for that no server was there to try.
	renewalGrace = 24 * time.Hour
)

// Obstacle is why a subscription is not renewed from the balance.
type Obstacle string

// The obstacles.
const (
	NoObstacle   Obstacle = ""
	BalanceShort Obstacle = "balance_short"
	PriceRose    Obstacle = "price_rose"
	NotOnSale    Obstacle = "not_on_sale"
	PayerGone    Obstacle = "payer_gone"
	ShopClosed   Obstacle = "shop_closed"
)

// AutoRenewal is a user's consent to renew from their balance, at the price and for the term that they last saw.
// The zero value is off.
type AutoRenewal struct {
	AutoRenew     bool         `json:"auto_renew"`
	RenewPayerID  int64        `json:"-"`
	RenewPrice    money.Micros `json:"renew_price_usd_micros,omitempty" gorm:"column:renew_price_usd_micros"`
	RenewTermDays int          `json:"-"`
	// RenewObstacle is what stopped the last try.
	RenewObstacle Obstacle `json:"renew_obstacle,omitempty"`
}

// Accepts reports a plan that costs no more than was agreed, for a term that is no shorter.
func (r AutoRenewal) Accepts(plan Plan) bool {
	return plan.Price <= r.RenewPrice && plan.TermDays >= r.RenewTermDays
}

func renewalAtTodaysPrice(plan Plan, payerID int64) AutoRenewal {
	return AutoRenewal{AutoRenew: true, RenewPayerID: payerID, RenewPrice: plan.Price, RenewTermDays: plan.TermDays}
}

// RenewsAt is when renewal from the balance is first tried.
func (s Subscription) RenewsAt() time.Time {
	halfTermHours := s.RenewTermDays * 12
	return s.ExpiresAt.Add(-min(renewalLead, time.Duration(halfTermHours)*time.Hour))
}

// RenewalIsDue reports a subscription that should be renewed from the balance now.
// One that lapsed over an obstacle is left alone, so that a later top-up is not spent by surprise.
func (s Subscription) RenewalIsDue(now time.Time) bool {
	if !s.AutoRenew || s.PlanID == nil || now.Before(s.RenewsAt()) {
		return false
	}
	return now.Before(s.ExpiresAt) || (s.RenewObstacle == NoObstacle && now.Before(s.ExpiresAt.Add(renewalGrace)))
}

// NearRenewal lists the subscriptions whose renewal may be due, the most urgent first.
func NearRenewal(query *gorm.DB, now time.Time) ([]Subscription, error) {
	near := query.Where("auto_renew = ? AND expires_at BETWEEN ? AND ?", true, now.Add(-renewalGrace), now.Add(renewalLead))
	return db.All[Subscription](near.Order("expires_at, id"))
}

// NoteObstacle records why a subscription that was read under the lock is not renewed.
func NoteObstacle(tx *db.Tx, subscription Subscription, obstacle Obstacle) error {
	_, err := audit.Edit(tx, "subscription.not_renewed", subscription.ID, func(stored *Subscription) error {
		stored.RenewObstacle = obstacle
		return nil
	})
	return err
}

// SwitchRenewal switches the renewal of a subject's live subscription from a user's balance, at today's price.
func (s *Store) SwitchRenewal(tx *db.Tx, subject access.Subject, payerID int64, on bool) error {
	live, err := lockLiveOf(tx, subject)
	if err != nil {
		return err
	}
	plan, err := live.readPlan(tx.DB)
	if err != nil {
		return err
	}
	c := changeOf("subscription.auto_renew", live)
	if err := c.after.switchRenewal(plan, payerID, on); err != nil {
		return err
	}
	_, err = s.settle(tx, c)
	return err
}

func (s *Subscription) switchRenewal(plan Plan, payerID int64, on bool) error {
	if !on {
		s.AutoRenewal = AutoRenewal{}
		return nil
	}
	if !plan.OnSaleTo(s.Subject) {
		return fault.Conflict("%s is not on sale, so it cannot renew by itself.", plan.Name).At("auto_renew")
	}
	s.AutoRenewal = renewalAtTodaysPrice(plan, payerID)
	s.CancelAtEnd = false
	return nil
}

// switchRenewalAsRoot lets the holder pay, or the team's owner. A renewal that is on keeps the price that was agreed.
func (s *Subscription) switchRenewalAsRoot(tx *db.Tx, plan Plan, on bool) error {
	if on == s.AutoRenew {
		return nil
	}
	if on && !s.ExpiresAt.After(tx.Now) {
		return errNotLive
	}
	if !s.IsTeam() {
		return s.switchRenewal(plan, s.SubjectID, on)
	}
	holder, err := team.Read(tx.DB, s.SubjectID)
	if err != nil {
		return err
	}
	return s.switchRenewal(plan, holder.OwnerID, on)
}

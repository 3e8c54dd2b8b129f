package billing

import (
	"context"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/plan"
)

// Redeem spends a code for a user.
// A code for another plan than their own needs changePlan, so that no term is ended by surprise.
func (s *Store) Redeem(ctx context.Context, user account.User, text string, changePlan bool) (code Code, err error) {
	err = s.needs.Throttle.Guess(ctx, account.Guess{Kind: "redeem", Subject: user.UsernameKey}, func() error {
		return s.db.Write(ctx, func(tx *db.Tx) error {
			usable := tx.Locked().Where("redeemed_at IS NULL AND (expires_at IS NULL OR expires_at > ?)", tx.Now)
			found, err := db.One[Code](usable.Where("code_hash = ?", hashCode(text)))
			if fault.Is(err, fault.CodeNotFound) {
				return fault.Invalid("code", "This code is wrong, used or expired.")
			} else if err != nil {
				return err
			}
			code, err = audit.Edit(tx, "code.redeem", found.ID, func(code *Code) error {
				code.RedeemedBy, code.RedeemedAt = user.Username, &tx.Now
				return fault.Blame("code", code.give(tx, user.ID, changePlan))
			})
			return err
		})
	})
	return code, err
}

func (c *Code) give(tx *db.Tx, userID int64, changePlan bool) error {
	if c.PlanID == nil {
		_, err := ledger.Credit(tx, ledger.BalanceChange{UserID: userID, Amount: c.Dollars, Kind: ledger.KindCode})
		return err
	}
	quote, err := plan.QuoteAt(tx.DB, access.OfUser(userID), *c.PlanID, tx.Now)
	if err != nil {
		return err
	}
	if quote.Step == plan.StepChange && !changePlan {
		return fault.Conflict("This code is for %s. It would end your %s now and give %s back. Tick the box to go ahead, or keep the code for later.",
			quote.Plan.Name, quote.Current.PlanName, quote.Credit)
	}
	c.PlanName = quote.Plan.Name
	_, err = plan.Give(tx, plan.Assignment{Subject: access.OfUser(userID), PlanID: *c.PlanID})
	return err
}

// hashCode ignores case, width, spaces and dashes.
func hashCode(text string) string {
	return secret.Hash(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToUpper(r)
		}
		return -1
	}, width.Narrow.String(text)))
}

package billing

import (
	"context"
	"errors"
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

var errWrongCode = fault.Invalid("code", "This code is wrong, used or expired.")

// Redeem spends a code for a user. One that would end their plan, or leave them less than their team's gives,
// needs agreed. Only a wrong code counts as a guess.
func (s *Store) Redeem(ctx context.Context, user account.User, text string, agreed bool) (Code, error) {
	var code Code
	var failure error
	err := s.needs.Throttle.Guess(ctx, account.Guess{Kind: "redeem", Subject: user.UsernameKey}, func() error {
		code, failure = inTurn(ctx, s, func(tx *db.Tx) (Code, error) { return s.redeem(tx, user, text, agreed) })
		if errors.Is(failure, errWrongCode) {
			return failure
		}
		return nil
	})
	if err != nil {
		return Code{}, err
	}
	return code, failure
}

func (s *Store) redeem(tx *db.Tx, user account.User, text string, agreed bool) (Code, error) {
	usable := tx.Locked().Where("redeemed_at IS NULL AND (expires_at IS NULL OR expires_at > ?)", tx.Now)
	found, err := db.One[Code](usable.Where("code_hash = ?", hashCode(text)))
	if fault.Is(err, fault.CodeNotFound) {
		return Code{}, errWrongCode
	}
	if err != nil {
		return Code{}, err
	}
	if err := s.giveCode(tx, found, user.ID, agreed); err != nil {
		return Code{}, fault.Blame("code", err)
	}
	return audit.Edit(tx, "code.redeem", found.ID, func(code *Code) error {
		code.RedeemedBy = user.Username
		code.RedeemedAt = &tx.Now
		return nil
	})
}

func (s *Store) giveCode(tx *db.Tx, code Code, userID int64, agreed bool) error {
	if code.PlanID == nil {
		_, err := ledger.Credit(tx, ledger.BalanceChange{UserID: userID, Amount: code.Dollars, Kind: ledger.KindCode})
		return err
	}
	holder := access.OfUser(userID)
	if !agreed {
		quote, err := s.needs.Plans.QuoteAt(tx.DB, holder, *code.PlanID, tx.Now)
		if err != nil {
			return err
		}
		if err := askFirst(quote); err != nil {
			return err
		}
	}
	_, err := s.needs.Plans.GiveIn(tx, plan.Assignment{Subject: holder, PlanID: *code.PlanID, ByCode: true})
	return err
}

// askFirst refuses a code that would take something away.
func askFirst(quote plan.Quote) error {
	switch {
	case quote.Step == plan.StepChange:
		return fault.Conflict("This code is for %s. It would end your %s now and give %s back. Tick the box to go ahead, or keep the code for later.",
			quote.Plan.Name, quote.Current.PlanName, quote.Credits.Total())
	case quote.Step == plan.StepSubscribe && len(quote.Narrowings) > 0:
		return fault.Conflict("This code is for %s. Its limits would replace those of your team's %s, which allows more. Tick the box to go ahead, or keep the code for later.",
			quote.Plan.Name, quote.Narrowings[0].TeamPlan.Name)
	default:
		return nil
	}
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

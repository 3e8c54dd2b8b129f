package billing

import (
	"cmp"
	"context"
	"strings"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

const maxRate = 1_000_000 * money.Dollar

// MethodInput is a whole method. An empty secret keeps the stored one, and the kind is fixed once the method exists.
type MethodInput struct {
	Method
	PlainSecret, PlainWebhookSecret string
	// RateLeftOut tells a rate that was not given from one of 0.
	RateLeftOut bool
	SeenVersion *int64
}

// CreateMethod adds a method.
func (s *Store) CreateMethod(ctx context.Context, input MethodInput) (Method, error) {
	checked, err := s.checkMethod(ctx, input, Method{Kind: input.Kind})
	if err != nil {
		return Method{}, err
	}
	return db.Make(ctx, s.db, func(tx *db.Tx) (Method, error) {
		method := checked
		method.Version = 1
		method.CreatedAt = tx.Now
		if err := tx.Create(&method).Error; err != nil {
			return Method{}, err
		}
		return method, audit.Record(tx, "payment_method.create", method.ID, nil, method)
	})
}

// UpdateMethod replaces a method. Orders keep the currency and rate that they were made with.
func (s *Store) UpdateMethod(ctx context.Context, id int64, input MethodInput) (Method, error) {
	stored, err := s.Method(ctx, id)
	if err != nil {
		return Method{}, err
	}
	checked, err := s.checkMethod(ctx, input, stored)
	if err != nil {
		return Method{}, err
	}
	// The secrets that are kept were read outside the transaction, so that reading counts as a version seen.
	seen := cmp.Or(input.SeenVersion, &stored.Version)
	return db.Make(ctx, s.db, func(tx *db.Tx) (Method, error) {
		return audit.Edit(tx, "payment_method.update", id, func(method *Method) error {
			checked.ID = id
			checked.Version = method.Version
			checked.CreatedAt = method.CreatedAt
			*method = checked
			return db.NextVersion(&method.Version, seen)
		})
	})
}

// HasOrders reports a method that DeleteMethod would archive.
func (s *Store) HasOrders(ctx context.Context, methodID int64) (bool, error) {
	return hasOrders(s.db.Read(ctx), methodID)
}

func hasOrders(query *gorm.DB, methodID int64) (bool, error) {
	return db.Exists[Order](query.Where("method_id = ?", methodID))
}

// DeleteMethod removes a method. One with orders is archived instead, since their payments and refunds may still come.
func (s *Store) DeleteMethod(ctx context.Context, id int64) (archived bool, err error) {
	return inTurn(ctx, s, func(tx *db.Tx) (bool, error) {
		used, err := hasOrders(tx.DB, id)
		if err != nil {
			return false, err
		}
		if !used {
			_, err := audit.Delete[Method](tx, "payment_method.delete", id)
			return false, err
		}
		_, err = audit.Edit(tx, "payment_method.archive", id, func(method *Method) error {
			method.Archived = true
			method.Enabled = false
			method.Version++
			return nil
		})
		return true, err
	})
}

// checkMethod gives the method that an input would leave in place of a stored one.
func (s *Store) checkMethod(ctx context.Context, input MethodInput, stored Method) (Method, error) {
	input.Kind = stored.Kind
	if err := input.check(); err != nil {
		return Method{}, err
	}
	method := input.Method
	method.Archived = stored.Archived && !method.Enabled
	method.Secret = stored.Secret
	if input.PlainSecret != "" {
		method.Secret = s.needs.Box.Seal(input.PlainSecret)
	}
	method.WebhookSecret = stored.WebhookSecret
	if input.PlainWebhookSecret != "" {
		method.WebhookSecret = s.needs.Box.Seal(input.PlainWebhookSecret)
	}
	err := s.checkSettings(ctx, &method)
	return method, err
}

func (in *MethodInput) check() error {
	err := cmp.Or(
		check.Name("name", &in.Name, 80),
		check.OneOf("kind", &in.Kind, storedKinds()...),
		check.Line("gateway_url", &in.GatewayURL, 500),
		check.Line("merchant_id", &in.MerchantID, 64),
		check.Line("pay_type", &in.PayType, 32),
		check.Line("secret", &in.PlainSecret, 500),
		check.Line("webhook_secret", &in.PlainWebhookSecret, 500),
		check.Paragraphs("instructions", &in.Instructions, 2000),
	)
	if err != nil {
		return err
	}
	return in.checkCurrency()
}

// checkCurrency takes dollars for granted only where the gateway is told the currency.
func (in *MethodInput) checkCurrency() error {
	service, found := in.Gateway()
	mustChoose := found && service.Info().HasOwnCurrency
	if strings.TrimSpace(string(in.Currency)) == "" {
		if mustChoose {
			return fault.Invalid("currency", "Enter the currency that this gateway charges, such as CNY. It is sent only a number.")
		}
		in.Currency = money.USD
	}
	if err := in.Currency.Check(); err != nil {
		return err
	}
	if in.RateLeftOut {
		if mustChoose || in.Currency != money.USD {
			return fault.Invalid("rate", "Enter what one dollar costs in %s.", in.Currency)
		}
		in.Rate = money.Dollar
	}
	if in.Rate <= 0 || in.Rate > maxRate {
		return fault.Invalid("rate", "Enter a rate above 0 and up to 1,000,000.")
	}
	return nil
}

func (s *Store) checkSettings(ctx context.Context, method *Method) error {
	service, found := method.Gateway()
	if !found {
		return nil
	}
	if method.Secret == "" {
		return fault.Invalid("secret", "This is required.")
	}
	settings, err := s.settingsOf(*method)
	if err != nil {
		return err
	}
	if err := service.Check(ctx, s.network(), &settings); err != nil {
		return err
	}
	method.GatewayURL = settings.URL
	method.MerchantID = settings.MerchantID
	method.PayType = settings.PayType
	return nil
}

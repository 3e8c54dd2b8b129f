package billing

import (
	"context"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
)

var (
	errBadSignature = fault.Invalid("", "The signature is wrong.")
	errUnpaid       = fault.Invalid("", "The notice does not say that the order was paid.")
)

// noticeKey gives the secret that signs a method's notices. A method that is switched off still takes the notices of its orders.
func (s *Store) noticeKey(ctx context.Context, id int64, kind Kind) (Method, string, error) {
	method, err := db.ByID[Method](s.db.Read(ctx).Where("kind = ?", kind), id)
	if err != nil {
		return method, "", err
	}
	sealed := method.Secret
	if kind == Stripe {
		sealed = method.WebhookSecret
	}
	key, err := s.needs.Box.Open(sealed)
	// Anyone can sign with an empty secret.
	if err == nil && key == "" {
		err = s.refuse(method, "", fault.Invalid("", "This payment method has no secret to check notices with."))
	}
	return method, key, err
}

// refuse logs why a notice credited nothing. Nil passes through.
func (s *Store) refuse(method Method, number string, err error) error {
	if err != nil {
		s.db.Log.Warn("payment notice credited nothing", "method", method.ID, "order", check.Clip(number, 40), "reason", err.Error())
	}
	return err
}

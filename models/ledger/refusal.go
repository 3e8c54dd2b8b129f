package ledger

import (
	"errors"

	"github.com/stile-console/stile/internal/fault"
)

// Reason says why a call was refused, as the API names it.
type Reason string

// The reasons. Those from KeyModels to NoChannel are found before the books are asked.
const (
	ReasonBalance      Reason = "balance"
	ReasonWindow       Reason = "window"
	ReasonRunningCalls Reason = "running_calls"
	ReasonKeyCap       Reason = "key_cap"
	ReasonPlanModels   Reason = "plan_models"
	ReasonKeyModels    Reason = "key_models"
	ReasonUnpriced     Reason = "unpriced"
	ReasonUnknownModel Reason = "unknown_model"
	ReasonNoChannel    Reason = "no_channel"
	ReasonRate         Reason = "rate"
)

// Refusal is a fault that keeps a well-formed call from any upstream.
type Refusal struct {
	Reason Reason
	Fault  *fault.Error
}

func (r Refusal) Error() string { return r.Fault.Error() }

func (r Refusal) Unwrap() error { return r.Fault }

// Refuse makes a refusal.
func Refuse(reason Reason, failure *fault.Error) error {
	return Refusal{Reason: reason, Fault: failure}
}

// RefusalIn finds the refusal in an error's chain.
func RefusalIn(err error) (Refusal, bool) { return errors.AsType[Refusal](err) }

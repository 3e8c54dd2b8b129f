// Package fault holds the errors that are safe to show. Any other error is logged, and shown as an internal one.
package fault

import (
	"errors"
	"time"

	"github.com/stile-console/stile/internal/phrase"
)

// Code is the kind of a fault, as the JSON API names it.
type Code string

// The codes. Each has one HTTP status.
const (
	CodeInvalid         Code = "invalid_request"
	CodeUnauthorized    Code = "unauthorized"
	CodePaymentRequired Code = "payment_required"
	CodeForbidden       Code = "forbidden"
	CodeNotFound        Code = "not_found"
	CodeConflict        Code = "conflict"
	CodeComingSoon      Code = "coming_soon"
	CodeTooLarge        Code = "too_large"
	CodeRateLimited     Code = "rate_limited"
	CodeInternal        Code = "internal"
	CodeBadGateway      Code = "bad_gateway"
	CodeMaintenance     Code = "maintenance"
	CodeUnavailable     Code = "unavailable"
)

// Error is a failure with a message for the caller.
type Error struct {
	Code    Code
	Message phrase.Message
	// Field names the input at fault. Forms and JSON use the same names.
	Field string
	// RetryAfter is zero when waiting will not help.
	RetryAfter time.Duration
	// LiftsAt is when a limit that is used up has room again. A client should not wait for that by itself.
	LiftsAt time.Time
	// TooLong marks a prompt that does not fit its model. Agents shorten theirs when told so in their own API's words.
	TooLong bool
}

func (e *Error) Error() string { return e.Message.String() }

// WithField gives the message for a reader who has no form that could point at the field.
func (e *Error) WithField() string {
	if e.Field == "" {
		return e.Error()
	}
	return e.Field + ": " + e.Error()
}

// New makes a fault of any code.
func New(code Code, text phrase.Text, args ...any) *Error {
	return &Error{Code: code, Message: phrase.New(text, args...)}
}

// Invalid reports bad input. The field is empty when no single one is to blame.
func Invalid(field string, text phrase.Text, args ...any) *Error {
	return New(CodeInvalid, text, args...).At(field)
}

// Conflict reports a request that the stored state rules out.
func Conflict(text phrase.Text, args ...any) *Error {
	return New(CodeConflict, text, args...)
}

// Forbidden reports a caller who is known but not allowed.
func Forbidden(text phrase.Text, args ...any) *Error {
	return New(CodeForbidden, text, args...)
}

// NotFound has one wording, so that what is missing, switched off or somebody else's all look the same.
func NotFound() *Error {
	return New(CodeNotFound, "There is nothing here.")
}

// Stale reports an edit made from an outdated version.
func Stale() *Error {
	return Conflict("Someone else changed this in the meantime. Reload and try again.")
}

// At returns a copy that points at a field.
func (e *Error) At(field string) *Error {
	pointed := *e
	pointed.Field = field
	return &pointed
}

// After returns a copy that says when to try again.
func (e *Error) After(wait time.Duration) *Error {
	timed := *e
	timed.RetryAfter = wait
	return &timed
}

// Until returns a copy that says when a limit lifts.
func (e *Error) Until(liftsAt, now time.Time) *Error {
	timed := e.After(liftsAt.Sub(now))
	timed.LiftsAt = liftsAt
	return timed
}

// From finds the fault in an error's chain, or gives nil.
func From(err error) *Error {
	found, _ := errors.AsType[*Error](err)
	return found
}

// Is reports whether err is a fault with the code.
func Is(err error, code Code) bool {
	found := From(err)
	return found != nil && found.Code == code
}

// Blame points a fault at a field, and passes any other error on.
// A missing record becomes bad input, because it was named in a field and not in the path.
func Blame(field string, err error) error {
	found := From(err)
	switch {
	case found == nil:
		return err
	case found.Code == CodeNotFound:
		return Invalid(field, "This does not exist.")
	default:
		return found.At(field)
	}
}

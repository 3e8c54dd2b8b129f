package web

import (
	"context"
	"errors"
	"math"
	"net/http"
	"net/url"
	"strconv"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/views/ui"
)

var statuses = map[fault.Code]int{
	fault.CodeInvalid:         http.StatusBadRequest,
	fault.CodeUnauthorized:    http.StatusUnauthorized,
	fault.CodePaymentRequired: http.StatusPaymentRequired,
	fault.CodeForbidden:       http.StatusForbidden,
	fault.CodeNotFound:        http.StatusNotFound,
	fault.CodeConflict:        http.StatusConflict,
	fault.CodeComingSoon:      http.StatusConflict,
	fault.CodeTooLarge:        http.StatusRequestEntityTooLarge,
	fault.CodeRateLimited:     http.StatusTooManyRequests,
	fault.CodeInternal:        http.StatusInternalServerError,
	fault.CodeBadGateway:      http.StatusBadGateway,
	fault.CodeMaintenance:     http.StatusServiceUnavailable,
	fault.CodeUnavailable:     http.StatusServiceUnavailable,
}

// StatusOf gives the HTTP status of a fault.
func StatusOf(failure *fault.Error) int { return statuses[failure.Code] }

// fail is the one error handler.
func (c *Context) fail(err error) {
	failure := c.FaultOf(err)
	if c.Response().Committed {
		// Cutting the connection is the only way left to say that the reply is not whole.
		panic(http.ErrAbortHandler)
	}
	c.SetRetryAfter(failure)
	if err := c.Route.Guard.Fail(c, failure); err != nil {
		c.DB.Log.Debug("could not send a failure", "route", c.Route.Path, "error", err)
	}
}

// SetRetryAfter tells the caller when to try again, if the fault says.
func (c *Context) SetRetryAfter(failure *fault.Error) {
	if failure.RetryAfter > 0 {
		c.Response().Header().Set("Retry-After", strconv.Itoa(int(math.Ceil(failure.RetryAfter.Seconds()))))
	}
}

// FaultOf gives what the caller may be told of an error, and logs what they may not.
func (c *Context) FaultOf(err error) *fault.Error {
	if failure := fault.From(err); failure != nil {
		return failure
	}
	if tooLarge, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return fault.New(fault.CodeTooLarge, "This is too large. The limit is %s.", ui.Bytes(tooLarge.Limit&^(DefaultBodyLimit-1)))
	}
	if db.IsBrokenReference(err) {
		return fault.Conflict("This refers to something that is gone, or is still in use. Reload and try again.")
	}
	if !errors.Is(c.Request().Context().Err(), context.Canceled) {
		c.DB.Log.Error("request failed", "route", c.Route.Path, "error", err)
	}
	if db.IsOutage(err) {
		return models.ErrNoDatabase
	}
	return fault.New(fault.CodeInternal, "Something went wrong on our side. The server's log has the cause.")
}

type errorBody struct {
	Error errorDetail `json:"error"`
}

type errorDetail struct {
	Code    fault.Code        `json:"code"`
	Message string            `json:"message"`
	Details map[string]string `json:"details"`
}

// FailJSON tells a failure to a program.
func FailJSON(c *Context, failure *fault.Error) error {
	detail := errorDetail{Code: failure.Code, Message: failure.WithField(), Details: map[string]string{}}
	if failure.Field != "" {
		detail.Details["field"] = failure.Field
	}
	return c.Reply(StatusOf(failure), errorBody{Error: detail})
}

// FailPage tells a failure to a browser.
func FailPage(c *Context, failure *fault.Error) error {
	status := StatusOf(failure)
	if failure.Code == fault.CodeUnauthorized && c.Route.Guard.NeedsUser {
		return c.sendToSignIn()
	}
	// A refusal may come before the caller was looked for. If that fails too, the page is a stranger's.
	if !c.resumed && c.ResumeSession() == nil {
		_ = c.adoptCaller()
	}
	visit := c.VisitFor(c.User, c.Features)
	// The page must not tell one missing path from another.
	visit.Path, visit.Query = "", nil
	if !c.IsHTMX() {
		return c.render(status, visit, ui.FaultPage(failure))
	}
	if failure.Code == fault.CodeInvalid {
		status = http.StatusUnprocessableEntity
	}
	c.Response().Header().Set("Stile-Fault", string(failure.Code))
	return c.render(status, visit, ui.FaultFragment(failure))
}

func (c *Context) sendToSignIn() error {
	if c.IsHTMX() {
		c.Response().Header().Set("HX-Redirect", "/login")
		return c.NoContent(http.StatusUnauthorized)
	}
	// The page to come back to goes in a cookie, so that every signed-out visitor gets the same redirect.
	if c.Route.IsPage && c.Route.Path != "/" {
		c.setCookie(returnCookie, url.QueryEscape(c.Request().URL.RequestURI()), returnSeconds)
	}
	return c.Redirect(http.StatusSeeOther, "/login")
}

package relay

import (
	"cmp"
	"encoding/json"
	"net/http"
	"strings"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/sse"
)

// problem names a fault in the words of both APIs.
type problem struct{ openAIType, openAICode, anthropicType string }

var problems = map[fault.Code]problem{
	fault.CodeInvalid:         {"invalid_request_error", "invalid_request", "invalid_request_error"},
	fault.CodeUnauthorized:    {"invalid_request_error", "invalid_api_key", "authentication_error"},
	fault.CodePaymentRequired: {"insufficient_quota", "insufficient_quota", "billing_error"},
	fault.CodeForbidden:       {"permission_error", "forbidden", "permission_error"},
	fault.CodeNotFound:        {"invalid_request_error", "model_not_found", "not_found_error"},
	fault.CodeTooLarge:        {"invalid_request_error", "too_large", "request_too_large"},
	fault.CodeRateLimited:     {"rate_limit_error", "rate_limit_exceeded", "rate_limit_error"},
}

type openAIError struct {
	Message string  `json:"message"`
	Type    string  `json:"type"`
	Param   *string `json:"param"`
	Code    string  `json:"code"`
}

type anthropicError struct {
	Type    string `json:"type"`
	Message string `json:"message"`
}

type envelope[E any] struct {
	Type  string `json:"type,omitempty"`
	Error E      `json:"error"`
}

func describe(failure *fault.Error) (openAIError, anthropicError) {
	names := cmp.Or(problems[failure.Code], problem{"server_error", string(failure.Code), "api_error"})
	described := openAIError{Message: failure.Error(), Type: names.openAIType, Code: names.openAICode}
	if failure.Field != "" {
		described.Message, described.Param = failure.Field+": "+described.Message, &failure.Field
	}
	return described, anthropicError{Type: names.anthropicType, Message: described.Message}
}

// fail tells a failure in the shape of the API that was called.
func fail(c *web.Context, failure *fault.Error) error {
	status, path := web.StatusOf(failure), c.Request().URL.Path
	openAI, anthropic := describe(failure)
	switch {
	case failure.Code == fault.CodeMaintenance || (failure.Code == fault.CodeNotFound && failure.Field == ""):
		// A closed route must answer as an unknown path does, so this one shape serves both APIs.
		openAI.Type, openAI.Code = anthropic.Type, string(failure.Code)
		return c.Reply(status, envelope[openAIError]{"error", openAI})
	case strings.HasPrefix(path, "/v1"+Messages.Path) || (strings.HasPrefix(path, "/v1/models") && speaksAnthropic(c)):
		return c.Reply(status, envelope[anthropicError]{"error", anthropic})
	default:
		return c.Reply(status, envelope[openAIError]{Error: openAI})
	}
}

func speaksAnthropic(c *web.Context) bool { return c.Request().Header.Get("Anthropic-Version") != "" }

// errorEvent ends a stream with a failure.
func errorEvent(api *API, failure *fault.Error) sse.Event {
	openAI, anthropic := describe(failure)
	switch api {
	case Messages:
		return jsonEvent("error", envelope[anthropicError]{"error", anthropic})
	case Responses:
		// The documented event is flat, but the SDKs raise an error only for a nested one.
		flat := openAI
		flat.Type = "error"
		return jsonEvent("error", struct {
			openAIError
			Error openAIError `json:"error"`
		}{flat, openAI})
	default:
		return jsonEvent("", envelope[openAIError]{Error: openAI})
	}
}

func refusalEvent(api *API, status int, body []byte) sse.Event {
	if status < http.StatusBadRequest {
		return errorEvent(api, errBroken)
	}
	return errorEvent(api, refused(body))
}

func jsonEvent[T any](name string, value T) sse.Event {
	data, _ := json.Marshal(value) // Text always encodes.
	return sse.New(name, data)
}

package compat

import (
	"bytes"
	"cmp"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

// replyFields are those of which any reply has at least one.
var replyFields = []string{"id", "choices", "output", "content", "data", "usage", "input_tokens"}

// ReportsError is for dialect.Dialect. A body that has nothing of a reply counts as an error too.
func (Replies) ReportsError(body []byte) bool {
	isReply := false
	for name, value := range jsonbody.View(body).ForEach {
		if MarksError(name.Str, value) {
			return true
		}
		isReply = isReply || (value.Type != gjson.Null && slices.Contains(replyFields, name.Str))
	}
	return !isReply
}

// IsOwnError is for dialect.Dialect.
func (Replies) IsOwnError(body []byte) bool {
	return jsonbody.IsObject(body) && jsonbody.View(body).Get("error").IsObject()
}

// HasError reports an event or a body that has an error.
func HasError(data gjson.Result) bool {
	for name, value := range data.ForEach {
		if MarksError(name.Str, value) {
			return true
		}
	}
	return false
}

// MarksError reports a top-level member by which some provider says that a call failed.
func MarksError(name string, value gjson.Result) bool {
	switch name {
	case "error":
		return value.Str != "" || (value.IsObject() && !isBlank(value))
	case "type", "object":
		return value.Str == "error"
	case "success":
		return value.Type == gjson.False
	case "code":
		return isFailingStatus(value.Int())
	case "base_resp":
		return value.Get("status_code").Int() != 0
	default:
		return false
	}
}

// isBlank reports the error that some gateways add to every reply, with nothing in it.
func isBlank(problem gjson.Result) bool {
	for _, value := range problem.ForEach {
		if value.String() != "" && value.Raw != "0" {
			return false
		}
	}
	return true
}

func isFailingStatus(status int64) bool { return status >= http.StatusBadRequest && status < 600 }

// failure is what an upstream said, out of whichever envelope it came in.
type failure struct {
	status  int
	isJSON  bool
	message string
	// cause is the message, or that of the provider behind a gateway.
	cause string
	// codes are the error's type, code and the like.
	codes []string
	// param is the field of the request that the error points at.
	param string
}

func readFailure(status int, body []byte) failure {
	read := failure{status: status, message: string(body), cause: string(body)}
	if !jsonbody.IsObject(body) && !bytes.HasPrefix(body, []byte("[{")) {
		return read
	}
	problem := errorIn(gjson.ParseBytes(body))
	read.isJSON = true
	read.param = problem.Get("param").Str
	read.message = cmp.Or(problem.Get("message").Str, problem.Get("msg").Str, problem.Get("status_msg").Str,
		problem.Get("detail").Str, problem.Str, problem.Raw)
	read.cause = cmp.Or(providersMessage(problem), errorClass.ReplaceAllString(read.message, ""))
	for _, path := range []string{"type", "code", "status", "innererror.code", "details.#.reason"} {
		code := problem.Get(path)
		read.codes = append(read.codes, code.String())
		// A 200, or an event of a stream, may have its true status inside.
		if read.status < http.StatusMultipleChoices && isFailingStatus(code.Int()) {
			read.status = int(code.Int())
		}
	}
	return read
}

// errorClass is how LiteLLM begins any message. It would pass for the path of a field.
var errorClass = regexp.MustCompile(`^[\w.]+Error: `)

// wrappedError is how LiteLLM begins a message that holds a provider's body.
var wrappedError = regexp.MustCompile(`^[\w.: ]+Exception - (b')?`)

// providersMessage reads the error that OpenRouter or LiteLLM has wrapped in its own.
func providersMessage(problem gjson.Result) string {
	wrapped := problem.Get("metadata.raw").Str
	message := problem.Get("message").Str
	if prefix := wrappedError.FindString(message); prefix != "" {
		wrapped = message[len(prefix):]
	}
	if !strings.HasPrefix(wrapped, "{") {
		return ""
	}
	return errorIn(gjson.Parse(wrapped)).Get("message").Str
}

// errorIn finds the error in an event or a body.
func errorIn(data gjson.Result) gjson.Result {
	for _, path := range []string{"error", "response.error", "0.error", "choices.0.error", "base_resp"} {
		if problem := data.Get(path); problem.Type != gjson.Null {
			return problem
		}
	}
	return data
}

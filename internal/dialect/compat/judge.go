package compat

import (
	"bytes"
	"cmp"
	"net/http"
	"regexp"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
)

// blameByStatus has the statuses from 400 to 499 that are not the request's fault.
var blameByStatus = map[int]dialect.Blame{
	http.StatusUnauthorized:    dialect.BlameKey,
	http.StatusPaymentRequired: dialect.BlameKey,
	http.StatusForbidden:       dialect.BlameKey,
	http.StatusRequestTimeout:  dialect.BlameUpstream,
	http.StatusTooManyRequests: dialect.BlameUpstream,
}

// blameByType decides where the status says success. It is matched against an error's type and code, in order.
var blameByType = []struct {
	pattern *regexp.Regexp
	blame   dialect.Blame
}{
	{regexp.MustCompile(`authentication|permission|api_key|billing|quota`), dialect.BlameKey},
	{regexp.MustCompile(`invalid_request|invalid_prompt|invalid_image`), dialect.BlameRequest},
	{regexp.MustCompile(`context_length|request_too_large|content_filter|_policy`), dialect.BlameRequest},
}

// Judge is for dialect.Dialect.
func (Replies) Judge(status int, body []byte) dialect.Problem {
	problem := errorIn(gjson.ParseBytes(body))
	message := string(body)
	if jsonbody.IsObject(body) || bytes.HasPrefix(body, []byte("[{")) {
		message = cmp.Or(problem.Get("message").Str, problem.Str, problem.Raw)
	}
	return dialect.Problem{Blame: blame(status, problem), Message: message}
}

func blame(status int, problem gjson.Result) dialect.Blame {
	if listed, found := blameByStatus[status]; found {
		return listed
	}
	switch status / 100 {
	case 2:
		typeAndCode := problem.Get("type").String() + " " + problem.Get("code").String()
		for _, row := range blameByType {
			if row.pattern.MatchString(typeAndCode) {
				return row.blame
			}
		}
	case 4:
		return dialect.BlameRequest
	}
	return dialect.BlameUpstream
}

// errorIn finds the error in an event or a body.
func errorIn(data gjson.Result) gjson.Result {
	for _, path := range []string{"error", "response.error", "0.error"} {
		if problem := data.Get(path); problem.Type != gjson.Null {
			return problem
		}
	}
	return data
}

// ReportsError is for dialect.Dialect.
func (Replies) ReportsError(body []byte) bool { return HasError(jsonbody.View(body)) }

// HasError reports an event or a body that has an error.
func HasError(data gjson.Result) bool {
	problem := data.Get("error")
	return problem.IsObject() || problem.Str != ""
}

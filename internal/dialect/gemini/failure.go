package gemini

import (
	"cmp"
	"math"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/tidwall/gjson"

	"github.com/stile-console/stile/internal/dialect"
	"github.com/stile-console/stile/internal/dialect/compat"
	"github.com/stile-console/stile/internal/dialect/jsonbody"
	"github.com/stile-console/stile/internal/fault"
)

const retryInfoType = "type.googleapis.com/google.rpc.RetryInfo"

type apiError struct {
	// Code is the HTTP status, which SDKs need for an error within a stream.
	Code    int         `json:"code"`
	Message string      `json:"message"`
	Status  string      `json:"status"`
	Details []retryInfo `json:"details,omitempty"`
}

type retryInfo struct {
	Type  string `json:"@type"`
	Delay string `json:"retryDelay"`
}

var errorsByCode = map[fault.Code]apiError{
	fault.CodeInvalid:         {Code: http.StatusBadRequest, Status: "INVALID_ARGUMENT"},
	fault.CodeUnauthorized:    {Code: http.StatusUnauthorized, Status: "UNAUTHENTICATED"},
	fault.CodePaymentRequired: {Code: http.StatusPaymentRequired, Status: "FAILED_PRECONDITION"},
	fault.CodeForbidden:       {Code: http.StatusForbidden, Status: "PERMISSION_DENIED"},
	fault.CodeNotFound:        {Code: http.StatusNotFound, Status: "NOT_FOUND"},
	fault.CodeConflict:        {Code: http.StatusConflict, Status: "ABORTED"},
	fault.CodeComingSoon:      {Code: http.StatusConflict, Status: "ABORTED"},
	fault.CodeTooLarge:        {Code: http.StatusRequestEntityTooLarge, Status: "INVALID_ARGUMENT"},
	fault.CodeRateLimited:     {Code: http.StatusTooManyRequests, Status: "RESOURCE_EXHAUSTED"},
	fault.CodeInternal:        {Code: http.StatusInternalServerError, Status: "INTERNAL"},
	fault.CodeBadGateway:      {Code: http.StatusBadGateway, Status: "UNAVAILABLE"},
	fault.CodeMaintenance:     {Code: http.StatusServiceUnavailable, Status: "UNAVAILABLE"},
	fault.CodeUnavailable:     {Code: http.StatusServiceUnavailable, Status: "UNAVAILABLE"},
}

func errorBody(failure *fault.Error) []byte {
	described := errorsByCode[failure.Code]
	described.Message = failure.WithField()
	if failure.RetryAfter > 0 {
		seconds := int(math.Ceil(failure.RetryAfter.Seconds()))
		described.Details = []retryInfo{{Type: retryInfoType, Delay: strconv.Itoa(seconds) + "s"}}
	}
	return jsonbody.Encode(compat.Envelope[apiError]{Error: described})
}

// replyFields are those of which any reply has at least one. A blocked prompt has only its feedback.
var replyFields = []string{"candidates", "promptFeedback", "usageMetadata", "totalTokens", "models"}

// ReportsError counts a body that has nothing of a reply as an error too.
func (Dialect) ReportsError(body []byte) bool {
	isReply := false
	for name, value := range jsonbody.View(body).ForEach {
		if compat.MarksError(name.Str, value) {
			return true
		}
		isReply = isReply || (value.Type != gjson.Null && slices.Contains(replyFields, name.Str))
	}
	return !isReply
}

// IsOwnError wants a numeric code, without which Google's SDKs cannot read an error.
func (Dialect) IsOwnError(body []byte) bool {
	return jsonbody.IsObject(body) && jsonbody.View(body).Get("error.code").Type == gjson.Number
}

var foreignSignature = regexp.MustCompile(
	`(?i)(corrupted|invalid) thought.signature|thought.signature is (not valid|invalid)`)

// Judge adds what only this API says to the table that all share, which has Google's codes.
func (d Dialect) Judge(status int, body []byte) dialect.Problem {
	problem := d.Replies.Judge(status, body)
	problem.Foreign = problem.Blame == dialect.BlameRequest && foreignSignature.MatchString(problem.Message)
	problem.RetryAfter = retryDelay(jsonbody.View(body))
	return problem
}

// retryDelay reads an error by itself, or as the one element of a stream's array.
func retryDelay(body gjson.Result) time.Duration {
	const path = "error.details.#.retryDelay|0"
	delay, err := time.ParseDuration(cmp.Or(body.Get(path).Str, body.Get("0."+path).Str))
	if err != nil || delay < 0 {
		return 0
	}
	return max(delay, time.Second)
}

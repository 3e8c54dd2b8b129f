package relay_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
)

// failure is an upstream's answer. One whose status is 200 is also tried as the first event of a stream.
type failure struct {
	status int
	body   string
}

func saying(status int, kind, message string) failure {
	return failure{status, fmt.Sprintf(`{"error":{"type":%q,"message":%q}}`, kind, message)}
}

// eachFailure makes one call, to a channel of three keys that fail in one way, with a channel that works behind it.
func eachFailure(t *testing.T, failures []failure, test func(t *testing.T, f failed)) {
	for _, one := range failures {
		answers := map[string]http.HandlerFunc{plain: replies(one.status, one.body)}
		if one.status == http.StatusOK {
			answers[streamed] = streams(data(`{"choices":[{"delta":{"role":"assistant","content":""}}]}`), data(one.body))
		}
		for body, answer := range answers {
			t.Run(fmt.Sprintf("%d %.70s %s", one.status, one.body, body), func(t *testing.T) {
				r := newRig(t)
				bad, good := r.serve(chatPath, answer), r.serve(chatPath, replies(200, chatReply))
				r.edit(bad, channel.Input{Keys: numberedKeys(3)})
				reply := r.post(chatPath, body)
				test(t, failed{r: r, bad: bad, good: good, status: reply.Status, body: reply.Body, streamed: body == streamed})
			})
		}
	}
}

type failed struct {
	r         *rig
	bad, good *upstream
	status    int
	body      string
	streamed  bool
}

func (f failed) requireFailover(t *testing.T, keysTried int, rests channel.Scope) {
	t.Helper()
	require.Equal(t, chatReply, f.body)
	require.Equal(t, money.Micros(60), f.r.only().Charge)
	require.Equal(t, keysTried, f.bad.calls())
	cooling := f.r.health(f.bad).Cooling
	require.Len(t, cooling, keysTried)
	require.Equal(t, rests, cooling[0].Scope)
}

func TestADeadKeyFailsOverAndRestsWhateverItsStatus(t *testing.T) {
	eachFailure(t, []failure{
		saying(400, "invalid_request_error", "Your credit balance is too low to access the API."),
		saying(400, "invalid_request_error", "This organization has been disabled."),
		saying(400, "invalid_request_error", "You have reached your specified API usage limits."),
		saying(400, "", "Incorrect API key provided: xa***bc."),
		saying(400, "Arrearage", "Access denied."),
		saying(403, "permission_error", "Not allowed."),
		saying(403, "", "litellm.PermissionDeniedError: not allowed"),
		saying(403, "", "Your account has been suspended after it was flagged."),
		saying(404, "", "API key not found"),
		saying(429, "insufficient_quota", "Check your plan."),
		saying(429, "", "余额不足，请充值。"),
		saying(500, "", "Insufficient balance"),
		saying(200, "authentication_error", "no"),
		{400, `[{"error":{"code":400,"status":"INVALID_ARGUMENT","details":[{"reason":"API_KEY_INVALID"}]}}]`},
		{200, `{"code":401,"success":false}`},
		{400, `{"error":{"code":"blocked_api_access"}}`},
		{400, `{"error":{"type":"budget_exceeded","param":"None"}}`},
		{400, `{"error":{"message":"Provider returned error","metadata":{"raw":"{\"error\":{\"message\":\"Your credit balance is too low\"}}"}}}`},
		saying(400, "", `litellm.BadRequestError: AnthropicException - {"error":{"message":"Your credit balance is too low"}}. Received`),
		{200, `{"base_resp":{"status_code":1008,"status_msg":"insufficient balance"}}`},
	}, func(t *testing.T, f failed) { f.requireFailover(t, 3, channel.Scope{}) })
}

func TestAFailureOfOneModelRestsTheKeyForThatModel(t *testing.T) {
	eachFailure(t, []failure{
		{404, `{"error":{"type":"invalid_request_error","code":"model_not_found"}}`},
		{404, `{"error":{"code":"DeploymentNotFound"}}`},
		{403, `{"error":{"message":"This project does not have access to model 'm'"}}`},
		{400, `{"error":{"param":"None","message":"Invalid model name passed in model=m"}}`},
		saying(400, "", "Unknown Model, please check the model code."),
		saying(429, "insufficient_quota", "Allocated quota exceeded, please increase your quota limit."),
		{429, `{"error":{"status":"RESOURCE_EXHAUSTED","message":"You exceeded your current quota."}}`},
		{413, `{"error":{"code":"rate_limit_exceeded","message":"Request too large for tokens per minute"}}`},
		{200, `{"error":{"code":429}}`},
		saying(404, "not_found_error", "model: m"),
		saying(400, "invalid_request_error", "Model Not Exist"),
		saying(400, "", "The model `m` has been decommissioned."),
		saying(429, "rate_limit_error", "Slow down."),
		saying(503, "", "No available channel for model m"),
	}, func(t *testing.T, f failed) { f.requireFailover(t, 3, channel.Scope{Model: "m"}) })
}

func TestAMissingRouteRestsTheKeyForThatRoute(t *testing.T) {
	eachFailure(t, []failure{
		{404, "404 page not found"},
		{404, "<html><h1>File not found</h1></html>"},
		{404, `{"detail":"Not Found"}`},
		{405, ""},
		saying(404, "invalid_request_error", "Invalid URL (POST /v1/chat/completions)"),
	}, func(t *testing.T, f failed) { f.requireFailover(t, 1, channel.Scope{Route: "chat"}) })
}

func TestAFailingUpstreamGivesWayToAnotherChannelBeforeMoreKeys(t *testing.T) {
	eachFailure(t, []failure{
		{403, "<html>Your request was flagged by the firewall</html>"},
		{200, `{}`},
		{200, `{"success":false,"msg":"oops"}`},
		saying(500, "invalid_request_error", "oops"),
		saying(529, "overloaded_error", "Overloaded"),
		saying(200, "server_error", "oops"),
	}, func(t *testing.T, f failed) { f.requireFailover(t, 1, channel.Scope{}) })

	r := newRig(t)
	first := r.serve(chatPath, inTurn(replies(500, ""), replies(200, chatReply)))
	second := r.serve(chatPath, replies(500, ""))
	r.edit(first, channel.Input{Keys: numberedKeys(3)})
	r.post(chatPath, plain).Is(200)
	require.Equal(t, []int{2, 1}, []int{first.calls(), second.calls()}, "the other keys are still tried in the end")
}

func TestAnErrorAboutTheRequestIsTriedOnceAndShown(t *testing.T) {
	eachFailure(t, []failure{
		{403, `{"error":{"code":403,"message":"SHOWN: your input was flagged","metadata":{"flagged_input":"no credit balance"}}}`},
		{403, `{"error":{"code":"content_policy_violation","message":"SHOWN"}}`},
		{400, `{"error":{"param":"user","message":"SHOWN: credit balance is too low"}}`},
		{400, "SHOWN, and not as JSON"},
		{422, `{"detail":"SHOWN"}`},
		{200, `{"error":{"code":400,"message":"SHOWN"}}`},
		{200, `{"base_resp":{"status_code":1026,"status_msg":"SHOWN input new_sensitive"}}`},
		saying(200, "invalid_request_error", "SHOWN"),
		saying(200, "", "SHOWN: the maximum context length is 8 tokens"),
		saying(500, "sensitive_words_detected", "SHOWN"),
		saying(404, "invalid_request_error", "SHOWN: item with id 'rs_1' not found."),
		saying(400, "invalid_request_error", "SHOWN: 'temperature' is not supported with this model."),
		saying(400, "invalid_request_error", "SHOWN: this model does not support effort."),
		saying(200, "image_too_large", "SHOWN"),
		saying(403, "", "Input validation error: SHOWN"),
		{200, `{"base_resp":{"status_code":2013,"status_msg":"invalid params, SHOWN"}}`},
		// A caller can make an upstream repeat any words.
		saying(400, "", "SHOWN: tool 'x' credit balance 'y' not found"),
		saying(400, "", "SHOWN: tool 'credit balance "+strings.Repeat("x", 500)+"' not found"),
		saying(200, "", "Unrecognized request argument supplied: credit balance SHOWN"),
		saying(400, "invalid_request_error", "SHOWN: no tool named 'invalid api key'"),
		saying(400, "invalid_request_error", "credit balance is too low SHOWN: Extra inputs are not permitted"),
	}, func(t *testing.T, f failed) {
		require.Regexp(t, `{.*(error|base_resp).*SHOWN`, f.body)
		require.True(t, f.streamed || f.status/100 == 4, "status %d", f.status)
		require.Equal(t, []int{1, 0}, []int{f.bad.calls(), f.good.calls()})
		require.Empty(t, f.r.health(f.bad).Cooling)
		require.Equal(t, ledger.Rejected, f.r.only().Ending)
		require.Zero(t, f.r.only().Charge)
	})
}

func TestOneModelsRateLimitLeavesTheKeysOtherModelsAlone(t *testing.T) {
	r := newRig(t)
	r.price("other", money.Dollar, money.Dollar)
	limited, spare := r.serve(chatPath, inTurn(replies(429, ""), replies(200, chatReply))), r.serve(chatPath, replies(200, chatReply))
	for _, u := range []*upstream{limited, spare} {
		r.edit(u, channel.Input{Models: &[]string{"m", "other"}})
	}
	for _, model := range []string{"m", "other", "m"} {
		r.post(chatPath, `{"model":"`+model+`"}`).Is(200)
	}
	require.Equal(t, []int{2, 2}, []int{limited.calls(), spare.calls()})
	require.Contains(t, r.Root().Get("/admin/channels/1").Text("#health-1"), "Key 1 cools down for the model m until")
}

func TestTheSoonestRetryAfterReachesTheClientWhenAllFail(t *testing.T) {
	r := newRig(t)
	r.serve(chatPath, replies(429, "", "Retry-After", "40"))
	r.serve(chatPath, replies(429, "", "Retry-After-Ms", "16500"))
	r.serve(chatPath, replies(500, ""))
	require.Equal(t, "17", r.post(chatPath, plain).Is(503).Header.Get("Retry-After"))
}

func TestNoLongRunOfASecretIsStoredOrShown(t *testing.T) {
	const key, header = "sk-live-Zq81mXv0Tt4bNc7LwRe2", "Bearer hd-93kfJ20dLq"
	quotes := key[:len(key)-2] + " " + key[:14] + "***" + key[19:] + "," + header[7:]
	for _, answer := range []http.HandlerFunc{
		replies(401, saying(401, "", quotes).body),
		replies(400, saying(400, "", quotes).body),
		replies(400, quotes),
		streams(chatText, data(saying(200, "", quotes).body)),
	} {
		r := newRig(t)
		u := r.serve(chatPath, answer)
		r.edit(u, channel.Input{Keys: &[]string{key}, Headers: &map[string]string{"X-Gateway": header}})
		seen := r.post(chatPath, streamed).Body + fmt.Sprint(r.only().Attempts, r.health(u).Cooling)
		require.Contains(t, seen, "[key] [key]***[key],[key]")
		require.NotRegexp(t, "Zq81mX|LwRe|93kf", seen)
	}
}

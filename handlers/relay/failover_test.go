package relay_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/outbound"
	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/modeltest"
)

const quotesKey = `{"error":{"message":"Bad key ` + upstreamKey + `"}}`

func TestFailoverChargesOnceAndCoolsTheChannel(t *testing.T) {
	failures := map[string]http.HandlerFunc{
		"a page":        replies(200, "<html>"),
		"an error body": replies(200, quotesKey),
		"a cut reply":   replies(200, "{", "Content-Length", "100"),
		"a reset":       func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
		"a redirect":    replies(307, "", "Location", "/elsewhere"),
	}
	for _, status := range []int{401, 402, 403, 408, 429, 500, 503, 529} {
		failures[fmt.Sprint(status)] = replies(status, quotesKey)
	}
	for name, failure := range failures {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			bad, good := r.serve(chatPath, failure), r.serve(chatPath, replies(200, chatReply))
			require.Equal(t, chatReply, r.post(chatPath, plain).Is(200).Body)
			event := r.only()
			require.Equal(t, []int64{60, good.id, 2}, []int64{int64(event.Charge), event.ChannelID, int64(len(event.Attempts))})
			require.NotEmpty(t, event.Attempts[0].Problem)
			require.NotContains(t, event.Attempts[0].Problem, upstreamKey)
			r.post(chatPath, plain).Is(200)
			require.Equal(t, 1, bad.calls())
		})
	}
}

func TestWhenEveryChannelFailsTheCallIsVoidAndNothingLeaks(t *testing.T) {
	r := newRig(t)
	denied, gone := r.serve(chatPath, replies(401, quotesKey, "Retry-After", "90")), r.serve(chatPath, nil)
	gone.Close()
	reply := r.post(chatPath, plain).Is(502)
	requireShape(t, chatPath, reply, "Nothing was charged")
	require.NotRegexp(t, upstreamKey+`|127\.0\.0\.1|hidden name`, reply.Body)
	require.Equal(t, ledger.Void, r.only().State)
	require.Equal(t, channel.Cooling{KeyNumber: 1, Until: r.Clock.Now().Add(90 * time.Second), Reason: "HTTP 401: Bad key [key]"}, r.health(denied).Cooling[0])
}

func TestTheCallersOwnMistakeIsPassedOnAsItIs(t *testing.T) {
	const refusal = `{"type":"error","error":{"type":"invalid_request_error","message":"prompt is too long"}}`
	for _, status := range []int{400, 404, 413, 422} {
		r := newRig(t)
		first, second := r.serve(messagesPath, replies(status, refusal)), r.serve(messagesPath, replies(200, "{}"))
		require.Equal(t, refusal, r.post(messagesPath, streamed).Is(status).Body)
		require.Equal(t, ledger.Void, r.only().State)
		require.Zero(t, second.calls())
		require.Empty(t, r.health(first).Cooling)
	}
}

func TestAChannelAtItsLimitAnswers503WithTheWait(t *testing.T) {
	r := newRig(t)
	r.edit(r.serve(chatPath, replies(200, chatReply)), channel.Input{RPM: new(1)})
	r.post(chatPath, plain).Is(200)
	require.Equal(t, "60", r.post(chatPath, plain).Is(503).Header.Get("Retry-After"))
	require.Equal(t, money.Micros(0), r.events()[0].Charge)
}

func TestTheGuardHoldsAtTheDialToo(t *testing.T) {
	r := newRig(t)
	u := r.serve(chatPath, replies(200, chatReply))
	strict := handlertest.Over(t, modeltest.Open(t, r.Database.Replica(t), func(config *models.Config) {
		config.UpstreamGuard = outbound.Guard{Setting: "STILE_ALLOW_PRIVATE"}
	}))
	strict.Bearer(r.key.Secret).JSON(http.MethodPost, chatPath, plain).Is(502)
	require.Zero(t, u.calls())
	require.Contains(t, r.only().Attempts[0].Problem, "STILE_ALLOW_PRIVATE")
}

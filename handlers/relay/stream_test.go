package relay_test

import (
	"bufio"
	"context"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/price"
	"github.com/stile-console/stile/models/relay"
)

var overloaded = named("error", `,"error":{"type":"overloaded_error","message":"Overloaded"}`)

func TestStreamsPassByteForByte(t *testing.T) {
	r := newRig(t)
	long := data(`{"choices":[{"delta":{"content":"` + strings.Repeat("x", 3<<20) + `"}}]}`)
	events := []string{": ping\r\n\r\n", "data:{\"choices\":[{\"delta\":{}}]}\r", "\n\r\n", long[:100], long[100:], "id: 4\n\n", "data: [DONE]"}
	r.serve(chatPath, streams(events...))
	reply := r.post(chatPath, streamed).Is(200)
	require.True(t, strings.Join(events, "")+"\n\n" == reply.Body)
	require.Equal(t, ledger.Answered, r.only().Ending)
}

func TestAStreamFailsOverOnlyBeforeItsFirstOutput(t *testing.T) {
	ping, whole := named("ping", ""), messageStart+messageText+named("message_stop", "")
	for sent, first := range map[string]http.HandlerFunc{"": streams(overloaded), ping: streams(ping, overloaded), ping + ping: streams(ping, ping, `data: {"type":"message_st`)} {
		r := newRig(t)
		r.serve(messagesPath, first)
		r.serve(messagesPath, streams(whole))
		require.Equal(t, sent+whole, r.post(messagesPath, streamed).Is(200).Body)
		require.Len(t, r.only().Attempts, 2)
	}

	r := newRig(t)
	r.serve(messagesPath, streams(ping))
	reply := r.post(messagesPath, streamed)
	require.Regexp(t, "^event: error\ndata: .*No upstream could.*\n\n$", strings.TrimPrefix(reply.Body, ping))
	require.Equal(t, ledger.Void, r.only().State)
}

func TestAStreamThatBreaksEndsWithOneErrorAndIsCharged(t *testing.T) {
	for name, row := range map[string]struct {
		path, sent, then, ending string
		tokens                   price.Tokens
	}{
		"chat, cut":        {chatPath, chatText, `data: {"cho`, `^data: {"error":{"message":".*broke off.*\n\n$`, price.Tokens{Input: 7, Output: 3}},
		"chat, error":      {chatPath, chatText, data(quotesKey) + chatDone, `^data: {"error":{"message":"Bad key \[key\]"}}\n\n$`, price.Tokens{Input: 7, Output: 3}},
		"responses, cut":   {responsesPath, responseText, "", `^event: error\ndata: {"message":".*broke off.*"type":"error".*\n\nevent: response.failed\ndata: .*broke off.*\n\n$`, price.Tokens{Input: 7, Output: 3}},
		"messages, cut":    {messagesPath, messageStart + messageText, "", `^event: error\ndata: {"type":"error","error":{"type":"api_error".*\n\n$`, price.Tokens{Input: 100, Output: 3}},
		"messages, error":  {messagesPath, messageStart + messageText, overloaded, `^event: error\ndata: .*Overloaded.*\n\n$`, price.Tokens{Input: 100, Output: 3}},
		"messages, denied": {messagesPath, messageStart + messageText, named("error", `,"error":{"type":"authentication_error","message":"key ups***key"}`), `^event: error\ndata: .*broke off.*\n\n$`, price.Tokens{Input: 100, Output: 3}},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			broken, spare := r.serve(row.path, streams(row.sent, row.then)), r.serve(row.path, streams(chatDone))
			rest, passed := strings.CutPrefix(r.post(row.path, streamed).Is(200).Body, row.sent)
			require.True(t, passed)
			require.Regexp(t, row.ending, rest)
			event := r.only()
			require.Equal(t, row.tokens, event.Tokens)
			require.True(t, event.Estimated && event.Ending == ledger.Broken && r.health(broken).AllCooling)
			require.Zero(t, spare.calls())
		})
	}
}

func TestAPromptRefusedWithinAStreamIsFreeAndNotTheChannelsFault(t *testing.T) {
	r := newRig(t)
	sent := named("response.created", "") + named("response.failed", `,"response":{"error":{"code":"context_length_exceeded"},"usage":null}`)
	u := r.serve(responsesPath, streams(sent))
	require.Equal(t, sent, r.post(responsesPath, streamed).Body)
	require.Equal(t, ledger.Void, r.only().State)
	require.Empty(t, r.health(u).Cooling)
}

func TestAClientThatHangsUpCancelsTheUpstreamAndPaysForWhatWasMade(t *testing.T) {
	r, released := newRig(t), make(chan struct{})
	u := r.serve(messagesPath, stalls(released, messageStart, messageText))
	response, err := r.open(t.Context(), r.Listen(), messagesPath, streamed)
	require.NoError(t, err)
	// Reading these while the upstream still holds its stream open shows that each event is flushed.
	_, err = io.ReadFull(response.Body, make([]byte, len(messageStart+messageText)))
	require.NoError(t, err)
	require.NoError(t, response.Body.Close())
	<-released
	require.Equal(t, price.Tokens{Input: 100, Output: 3}, r.only().Tokens)
	require.Equal(t, ledger.Abandoned, r.only().Ending)
	require.Empty(t, r.health(u).Cooling)
}

func TestAClientThatHangsUpBeforeAnyReplyPaysForTheInput(t *testing.T) {
	r := newRig(t)
	ctx, hangUp := context.WithCancel(t.Context())
	r.serve(chatPath, func(_ http.ResponseWriter, request *http.Request) {
		hangUp()
		<-request.Context().Done()
	})
	_, err := r.open(ctx, r.Listen(), chatPath, plain)
	require.ErrorIs(t, err, context.Canceled)
	require.Equal(t, price.Tokens{Input: 4}, r.only().Tokens)
}

func TestASilentUpstreamIsGivenUp(t *testing.T) {
	r := newRig(t, withTimeouts(relay.Timeouts{Silence: time.Second, Client: time.Minute}))
	before, after := make(chan struct{}), make(chan struct{})
	r.serve(chatPath, stalls(before))
	r.serve(chatPath, stalls(after, chatText))
	response, err := r.open(t.Context(), r.Listen(), chatPath, streamed)
	require.NoError(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	require.Contains(t, string(body), "broke off")
	<-before
	<-after
	for _, attempt := range r.only().Attempts {
		require.Contains(t, attempt.Problem, "went silent")
	}
}

func TestAClientThatStopsReadingOrSendingIsDropped(t *testing.T) {
	r := newRig(t, withTimeouts(relay.Timeouts{Silence: time.Minute, Client: 500 * time.Millisecond}))
	released := make(chan struct{})
	r.serve(chatPath, func(w http.ResponseWriter, request *http.Request) {
		for event := ":" + strings.Repeat("x", 1<<16) + "\n\n"; request.Context().Err() == nil; {
			streams(chatText, event)(w, request)
		}
		close(released)
	})
	url := r.Listen()
	response, err := r.open(t.Context(), url, chatPath, streamed)
	require.NoError(t, err)
	defer response.Body.Close()
	<-released
	require.Equal(t, ledger.Abandoned, r.only().Ending)

	connection, err := new(net.Dialer).DialContext(t.Context(), "tcp", strings.TrimPrefix(url, "http://"))
	require.NoError(t, err)
	defer connection.Close()
	_, err = io.WriteString(connection, "POST "+chatPath+" HTTP/1.1\r\nHost: x\r\nX-Api-Key: "+r.key.Secret+"\r\nContent-Length: 100\r\n\r\n{")
	require.NoError(t, err)
	status, err := bufio.NewReader(connection).ReadString('\n')
	require.NoError(t, err)
	require.Contains(t, status, "400")
}

func withTimeouts(timeouts relay.Timeouts) modeltest.Option {
	return func(config *models.Config) { config.RelayTimeouts = timeouts }
}

func TestOpeningEventsAreHeldBackSoThatAStreamCanFailOver(t *testing.T) {
	responseFailed := named("response.failed", `,"response":{"error":{"code":"server_error"}}`)
	thinking := named("response.output_item.added", `,"item":{"type":"reasoning"}`)
	emptyBlock := named("content_block_start", `,"content_block":{"type":"text","text":""}`)
	role := data(`{"choices":[{"delta":{"role":"assistant","content":"","refusal":null}}]}`)
	whole := map[string]string{
		chatPath:      role + chatText + chatDone,
		responsesPath: responseCreated + thinking + responseText + named("response.completed", ""),
		messagesPath:  messageStart + named("ping", "") + emptyBlock + messageText + messageStop,
	}
	for _, row := range []struct{ path, first string }{
		{responsesPath, responseCreated},
		{responsesPath, responseCreated + chatDone},
		{messagesPath, messageStart + chatDone},
		{chatPath, role + chatDone},
		{responsesPath, responseCreated + responseFailed},
		{responsesPath, responseCreated + thinking + named("error", `,"error":{"code":"insufficient_quota"}`)},
		{messagesPath, messageStart + named("ping", "") + emptyBlock + overloaded},
		{chatPath, data(`{"choices":[],"prompt_filter_results":[]}`) + role},
	} {
		r := newRig(t)
		r.serve(row.path, streams(row.first))
		r.serve(row.path, streams(whole[row.path]))
		require.Equal(t, whole[row.path], r.post(row.path, streamed).Is(200).Body)
		require.Len(t, r.only().Attempts, 2)
	}
}

func TestAStreamThatFinishedWithoutItsLastEventIsNoError(t *testing.T) {
	for path, row := range map[string]struct{ sent, added string }{
		chatPath:     {chatText + data(`{"choices":[{"finish_reason":"stop"}]}`), chatDone},
		messagesPath: {messageStart + messageText + messageEnd, messageStop},
	} {
		r := newRig(t)
		u := r.serve(path, streams(row.sent))
		require.Equal(t, row.sent+row.added, r.post(path, streamed).Is(200).Body)
		require.Equal(t, ledger.Answered, r.only().Ending)
		require.Empty(t, r.health(u).Cooling)
	}
}

func TestAStreamThatWaitsGetsPingsAndCanStillFailOver(t *testing.T) {
	for path, row := range map[string]struct{ opening, ping, whole string }{
		messagesPath:  {messageStart, named("ping", ""), messageStart + messageText + messageStop},
		responsesPath: {responseCreated, ": ping\n\n", responseCreated + responseText + named("response.completed", "")},
	} {
		r := newRig(t, withTimeouts(relay.Timeouts{Silence: time.Minute, Client: time.Minute, Ping: time.Millisecond}))
		pinged := make(chan struct{})
		r.serve(path, func(w http.ResponseWriter, request *http.Request) {
			streams(row.opening)(w, request)
			<-pinged
		})
		r.serve(path, streams(row.whole))
		response, err := r.open(t.Context(), r.Listen(), path, streamed)
		require.NoError(t, err)
		first := make([]byte, 2*len(row.ping))
		_, err = io.ReadFull(response.Body, first)
		require.NoError(t, err)
		require.Equal(t, row.ping+row.ping, string(first))
		close(pinged)
		rest, err := io.ReadAll(response.Body)
		require.NoError(t, err)
		require.NoError(t, response.Body.Close())
		require.Equal(t, row.whole, strings.ReplaceAll(string(rest), row.ping, ""))
	}
}

func TestAWholeReplyThatComesAfterPingsIsNotCharged(t *testing.T) {
	r := newRig(t, withTimeouts(relay.Timeouts{Silence: time.Minute, Client: time.Minute, Ping: time.Millisecond}))
	pinged := make(chan struct{})
	r.serve(chatPath, func(w http.ResponseWriter, request *http.Request) {
		<-pinged
		replies(200, chatReply)(w, request)
	})
	response, err := r.open(t.Context(), r.Listen(), chatPath, streamed)
	require.NoError(t, err)
	defer response.Body.Close()
	close(pinged)
	body, err := io.ReadAll(response.Body)
	require.NoError(t, err)
	require.Contains(t, string(body), "Nothing was charged")
	require.Equal(t, ledger.Void, r.only().State)
}

func TestARequestRefusedAfterOnlyAnOpeningIsFree(t *testing.T) {
	r := newRig(t)
	sent := messageStart + named("error", `,"error":{"type":"invalid_request_error","message":"No."}`)
	r.serve(messagesPath, streams(sent))
	require.Equal(t, sent, r.post(messagesPath, streamed).Is(200).Body)
	require.Equal(t, ledger.Void, r.only().State)
}

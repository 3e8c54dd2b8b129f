package relay_test

import (
	"context"
	"encoding/base64"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/plan"
)

const (
	agentStream = `{"model":"m","stream":true,"max_tokens":128000}`
	agentWhole  = `{"model":"m","max_tokens":128000}`
	// oneStep is the cost of the 2,048 tokens by which a hold grows.
	oneStep money.Micros = 2048 * 15
)

// limits gives the user an amount under each kind of limit, and no other way to pay.
var limits = map[string]func(r *rig, amount money.Micros){
	"balance": (*rig).setBalance,
	"spend cap": func(r *rig, amount money.Micros) {
		r.restrict(apikey.Input{SpendCap: check.Given(&amount)})
	},
	"plan": func(r *rig, amount money.Micros) {
		r.setBalance(0)
		r.Cover(r.t, r.key.UserID, plan.Limits{Spend5h: &amount})
	},
}

// together runs calls that the upstream answers only once they have all reached it, or been refused.
type together struct {
	r                 *rig
	arrived, released chan struct{}
	replies           chan *handlertest.Reply
	running           int
}

func newTogether(r *rig, path string, answer http.HandlerFunc) *together {
	g := &together{r: r, arrived: make(chan struct{}, 50), released: make(chan struct{}), replies: make(chan *handlertest.Reply, 50)}
	r.serve(path, func(w http.ResponseWriter, request *http.Request) {
		g.arrived <- struct{}{}
		<-g.released
		answer(w, request)
	})
	return g
}

// start gives the call's refusal, or nil once it has reached the upstream.
func (g *together) start(path, body string) *handlertest.Reply {
	go func() { g.replies <- g.r.Bearer(g.r.key.Secret).JSON(http.MethodPost, path, body) }()
	select {
	case <-g.arrived:
		g.running++
		return nil
	case refusal := <-g.replies:
		return refusal
	}
}

func (g *together) finish() []*handlertest.Reply {
	close(g.released)
	var replies []*handlertest.Reply
	for range g.running {
		replies = append(replies, <-g.replies)
	}
	return replies
}

// generates streams an opening, and then some thousands of tokens of text.
func generates(opening, text string, thousands int, ending string) http.HandlerFunc {
	events := []string{opening}
	for range 10 * thousands {
		events = append(events, strings.Replace(text, "twelve bytes", strings.Repeat("abc ", 100), 1))
	}
	return streams(append(events, ending)...)
}

func TestAgentsStreamsAreServedSideBySideOnLittleMoney(t *testing.T) {
	for name, limit := range limits {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			limit(r, money.Dollar)
			calls := newTogether(r, messagesPath, streams(messageStart, messageText, messageEnd, messageStop))
			for range 4 {
				require.Nil(t, calls.start(messagesPath, agentStream))
			}
			require.Equal(t, money.Micros(12*3+8192*15), r.events()[0].Reserved)
			for _, reply := range calls.finish() {
				require.Equal(t, messageStart+messageText+messageEnd+messageStop, reply.Is(200).Body)
			}
			r.RequireSoundBooks(t)
		})
	}
}

func TestStreamsAreStoppedNearTheirLimitWithAnErrorThatNamesIt(t *testing.T) {
	for name, limit := range limits {
		t.Run(name, func(t *testing.T) {
			eachRig(t, func(t *testing.T, r *rig) {
				limit(r, 50*money.Cent)
				calls := newTogether(r, messagesPath, generates(messageStart, messageText, 100, messageStop))
				for range 3 {
					require.Nil(t, calls.start(messagesPath, agentStream))
				}
				for _, reply := range calls.finish() {
					require.Regexp(t, "event: error\ndata: .*was stopped .*"+name+".*\n\n$", reply.Is(200).Body[len(reply.Body)-300:])
				}
				var spent money.Micros
				for _, event := range r.events() {
					require.Equal(t, ledger.Stopped, event.Ending)
					spent += event.Charge
				}
				require.InDelta(t, float64(50*money.Cent), float64(spent), float64(oneStep))
				r.RequireSoundBooks(t)
			})
		})
	}
}

func TestAStreamWithNoLimitOrAnIgnoredOneIsStoppedInItsOwnAPI(t *testing.T) {
	for path, row := range map[string]struct{ body, text, ending string }{
		chatPath:      {`{"model":"m","stream":true,"max_tokens":1}`, chatText, `\ndata: {"error":{"message":"This call was stopped.*insufficient_quota"}}\n\n$`},
		responsesPath: {streamed, responseText, `\nevent: response.failed\ndata: .*"code":"insufficient_quota","message":"This call was stopped.*\n\n$`},
	} {
		r := newRig(t)
		r.setBalance(20 * money.Cent)
		r.serve(path, generates("", row.text, 100, chatDone))
		require.Regexp(t, row.ending, r.post(path, row.body).Is(200).Body)
		require.InDelta(t, 0, float64(r.balance()), float64(oneStep))
	}
}

func TestALongStreamOutgrowsThePlanAndGoesOnAtTheBalancesCost(t *testing.T) {
	eachRig(t, func(t *testing.T, r *rig) {
		r.Cover(t, r.key.UserID, plan.Limits{Spend5h: new(20 * money.Cent)})
		r.serve(messagesPath, generates(messageStart, messageText, 30, messageStop))
		require.True(t, strings.HasSuffix(r.post(messagesPath, agentStream).Is(200).Body, messageStop))
		event := r.only()
		require.Equal(t, ledger.PaidByBalance, event.Payer)
		require.Equal(t, money.Micros(100*3+30_000*15), event.Charge)
		require.GreaterOrEqual(t, event.Reserved, event.Charge)
		r.RequireSoundBooks(t)
	})
}

func TestAStreamWhoseWholeLimitIsPaidForIsNotStopped(t *testing.T) {
	// Each makes a little more than its limit, by estimate.
	for limit, thousands := range map[int]int{900: 1, 9500: 10} {
		r := newRig(t)
		r.setBalance(money.Micros(100*3 + limit*15))
		r.serve(messagesPath, generates(messageStart, messageText, thousands, messageStop))
		reply := r.post(messagesPath, fmt.Sprintf(`{"model":"m","stream":true,"max_tokens":%d}`, limit))
		require.True(t, strings.HasSuffix(reply.Body, messageStop), limit)
	}
}

func TestAStreamIsNotStoppedByTheUsageAtItsEnd(t *testing.T) {
	for path, sent := range map[string]string{
		chatPath:     chatText + data(`{"choices":[],"usage":{"prompt_tokens":1,"completion_tokens":20000}}`) + chatDone,
		messagesPath: messageStart + messageText + strings.Replace(messageEnd, ":3", ":20000", 1) + messageStop,
	} {
		r := newRig(t)
		r.setBalance(20 * money.Cent)
		r.serve(path, streams(sent))
		require.NotContains(t, r.post(path, agentStream).Is(200).Body, "error")
		require.EqualValues(t, 20_000, r.events()[0].Output)
	}
}

func requireRetryInASecond(t *testing.T, refusal *handlertest.Reply, message string) {
	t.Helper()
	require.NotNil(t, refusal)
	requireShape(t, messagesPath, refusal.Is(429), message)
	require.Equal(t, "1", refusal.Header.Get("Retry-After"))
	require.Empty(t, refusal.Header.Get("X-Should-Retry"))
}

func TestARefusalOnlyDueToRunningCallsMayBeRetriedInASecond(t *testing.T) {
	for name, limit := range limits {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			limit(r, 20*money.Cent)
			calls := newTogether(r, messagesPath, streams(messageStart, messageStop))
			require.Nil(t, calls.start(messagesPath, agentStream))
			requireRetryInASecond(t, calls.start(messagesPath, agentStream), "unning calls have reserved")
			calls.finish()
			r.post(messagesPath, agentStream).Is(200)
		})
	}
}

func TestOnlyOneCallThatIsNotStreamedHoldsLessThanItsLimit(t *testing.T) {
	for name, limit := range limits {
		t.Run(name, func(t *testing.T) {
			eachRig(t, func(t *testing.T, r *rig) {
				limit(r, 3*money.Dollar)
				calls := newTogether(r, messagesPath, replies(200, `{"usage":{"input_tokens":1,"output_tokens":1}}`))
				require.Nil(t, calls.start(messagesPath, agentWhole))
				require.Equal(t, money.Micros(9*3+128_000*15), r.events()[0].Reserved)
				require.Nil(t, calls.start(messagesPath, agentWhole))
				require.Equal(t, money.Micros(9*3+8192*15), r.events()[0].Reserved)
				requireRetryInASecond(t, calls.start(messagesPath, agentWhole), "Only one call")
				require.Nil(t, calls.start(messagesPath, agentStream))
				require.Nil(t, calls.start(messagesPath, `{"model":"m","max_tokens":20000}`))
				calls.finish()
				r.RequireSoundBooks(t)
			})
		})
	}
}

func TestAnInterruptedCallIsPricedWithItsSessionsCacheShare(t *testing.T) {
	const usage = `{"prompt_tokens":150000,"prompt_tokens_details":{"cached_tokens":148000},"completion_tokens":3}`
	const finishing, uncached = 2000*3 + 148_000*3/10 + 3*15, 150_000*3 + 3*15
	bodyOf := func(session string) string {
		head := fmt.Sprintf(`{"model":"m","stream":true,"prompt_cache_key":%q,"input":"`, session)
		return head + strings.Repeat(" ", 600_000-len(head)-2) + `"}`
	}
	for name, row := range map[string]struct {
		session string
		pause   time.Duration
		cost    money.Micros
	}{
		"the same session":  {"a", 5*time.Minute - time.Second, finishing},
		"another session":   {"b", 0, uncached},
		"a cache gone cold": {"a", 5 * time.Minute, uncached},
	} {
		t.Run(name, func(t *testing.T) {
			r, released := newRig(t), make(chan struct{})
			r.serve(chatPath, inTurn(streams(chatText, data(`{"usage":`+usage+`}`), chatDone), stalls(released, chatText)))
			r.post(chatPath, bodyOf("a")).Is(200)
			require.Equal(t, money.Micros(finishing), r.events()[0].Charge)
			r.Clock.Advance(row.pause)

			ctx, hangUp := context.WithCancel(t.Context())
			response, err := r.open(ctx, r.Listen(), chatPath, bodyOf(row.session))
			require.NoError(t, err)
			defer response.Body.Close()
			_, err = io.ReadFull(response.Body, make([]byte, len(chatText)))
			require.NoError(t, err)
			hangUp()
			<-released
			require.Eventually(t, func() bool { return r.events()[0].Ending == ledger.Abandoned }, time.Minute, time.Millisecond)
			require.Equal(t, row.cost, r.events()[0].Charge)
			require.Equal(t, row.cost-3*15+4096*15, r.events()[0].Reserved)
		})
	}
}

func TestEncodedMediaIsAnAttachmentWhereverItStands(t *testing.T) {
	file := make([]byte, 600_000)
	_, err := rand.NewChaCha8([32]byte{}).Read(file)
	require.NoError(t, err)
	encoded := base64.StdEncoding.EncodeToString(file)
	r := newRig(t)
	r.serve(chatPath, replies(200, chatReply))
	for fields, tokens := range map[string]float64{
		`"source":{"data":"` + encoded + `"}`:                                      1600,
		`"input":[{"result":"` + encoded + `"}]`:                                   1600,
		`"images":["` + encoded + `","` + encoded + `"]`:                           3200,
		`"video":"` + strings.Repeat("A", 800_000) + `"`:                           1600,
		`"content":"See ![it](data:image/png;base64,` + encoded + `) and say why"`: 1600,
		`"output":"{\"screenshot\": \"` + encoded + `\"}"`:                         1600,
		`"file_data":"` + strings.ReplaceAll(encoded, "/", `\/`) + `"`:             1600,
		`"content":"` + strings.Repeat("x", 800_000) + `"`:                         200_000,
		`"data":"` + strings.Repeat("Abc 123 ", 100_000) + `"`:                     200_000,
	} {
		r.post(chatPath, `{"model":"m","max_tokens":1,`+fields+`}`).Is(200)
		require.InDelta(t, tokens, float64(r.events()[0].Reserved)/3, 40, "%.40s", fields)
	}

	r = newRig(t)
	r.serve(chatPath, replies(200, `{"choices":[{"message":{"content":"![](data:image/png;base64,`+encoded+`)"}}]}`))
	r.post(chatPath, plain).Is(200)
	require.InDelta(t, 1600, r.only().Output, 10)
}

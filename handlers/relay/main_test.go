package relay_test

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/handlers/handlertest"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
	"github.com/stile-console/stile/models/ledger"
	"github.com/stile-console/stile/models/modeltest"
	"github.com/stile-console/stile/models/price"
	"github.com/stile-console/stile/models/usage"
)

const (
	chatPath      = "/v1/chat/completions"
	responsesPath = "/v1/responses"
	messagesPath  = "/v1/messages"
	plain         = `{"model":"m"}`
	streamed      = `{"model":"m","stream":true}`
	chatReply     = `{"choices":[],"usage":{"prompt_tokens":10,"completion_tokens":2}}`
	upstreamKey   = "upstream-secret-key"
	funds         = 100 * money.Dollar
)

// rig is a relay with a funded user. Per token, the model "m" costs 3 micro-dollars in, 15 out, 0.3 for a cache read and 3.75 for a cache write.
type rig struct {
	*handlertest.Server
	t      *testing.T
	key    apikey.Issued
	client *handlertest.Client
	// priority falls with each channel, so they are tried in the order in which they were added.
	priority int64
}

func TestMain(m *testing.M) { dbtest.Main(m) }

func newRig(t *testing.T, options ...modeltest.Option) *rig {
	return rigOver(t, handlertest.New(t, options...))
}

// eachRig runs a test on both engines.
func eachRig(t *testing.T, test func(t *testing.T, r *rig)) {
	handlertest.Each(t, func(t *testing.T, s *handlertest.Server) { test(t, rigOver(t, s)) })
}

// replica is the same site and key on a process that has just started.
func (r *rig) replica() *rig {
	s := handlertest.Over(r.t, modeltest.Open(r.t, r.Database.Replica(r.t)))
	return &rig{Server: s, t: r.t, key: r.key, client: s.Bearer(r.key.Secret), priority: r.priority}
}

func rigOver(t *testing.T, s *handlertest.Server) *rig {
	user := s.AddUser(t, "ann")
	s.Fund(t, user.ID, funds)
	_, err := s.Prices.Create(t.Context(), price.Input{
		Pattern: new("m"), Input: new(3 * money.Dollar), Output: new(15 * money.Dollar), CacheRead: check.Given(new(30 * money.Cent)), CacheWrite: check.Given(new(375 * money.Cent)),
	})
	require.NoError(t, err)
	key := s.AddKey(t, user.ID, "laptop")
	t.Cleanup(func() { require.Zero(t, len(reservedEvents(t, s)), "a reservation was left open") })
	return &rig{Server: s, t: t, key: key, client: s.Bearer(key.Secret)}
}

func reservedEvents(t *testing.T, s *handlertest.Server) []ledger.Event {
	events, err := db.All[ledger.Event](s.DB.Read(context.WithoutCancel(t.Context())).Where("state = ?", ledger.Reserved))
	require.NoError(t, err)
	return events
}

// upstream is a local server that remembers what it was sent.
type upstream struct {
	*httptest.Server
	id       int64
	mutex    sync.Mutex
	requests []*http.Request
	bodies   []string
}

func (u *upstream) calls() int {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	return len(u.requests)
}

func (u *upstream) last() (*http.Request, string) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	return u.requests[len(u.requests)-1], u.bodies[len(u.bodies)-1]
}

// keysUsed lists the upstream keys of the requests, in order.
func (u *upstream) keysUsed() []string {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	var keys []string
	for _, request := range u.requests {
		keys = append(keys, keyOf(request))
	}
	return keys
}

func keyOf(request *http.Request) string {
	return request.Header.Get("X-Api-Key") + strings.TrimPrefix(request.Header.Get("Authorization"), "Bearer ")
}

func numberedKeys(count int) *[]string {
	var keys []string
	for i := range count {
		keys = append(keys, "key-"+strconv.Itoa(i))
	}
	return &keys
}

// serve adds a channel for the API at a path.
func (r *rig) serve(path string, answer http.HandlerFunc) *upstream {
	u := &upstream{}
	u.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		body, _ := io.ReadAll(request.Body)
		u.mutex.Lock()
		u.requests, u.bodies = append(u.requests, request), append(u.bodies, string(body))
		u.mutex.Unlock()
		answer(w, request)
	}))
	r.t.Cleanup(u.Close)
	kind := channel.OpenAI
	if strings.HasPrefix(path, messagesPath) {
		kind = channel.Anthropic
	}
	if strings.HasPrefix(path, "/v1beta/") {
		kind = channel.Gemini
	}
	r.priority--
	created, err := r.Channels.Create(r.t.Context(), channel.Input{
		Name: new("hidden name"), Kind: &kind, BaseURL: &u.URL, Keys: &[]string{upstreamKey}, Models: &[]string{"m", "unpriced"}, Priority: &r.priority,
	})
	require.NoError(r.t, err)
	u.id = created.ID
	return u
}

func (r *rig) edit(u *upstream, input channel.Input) {
	_, err := r.Channels.Update(r.t.Context(), u.id, input)
	require.NoError(r.t, err)
}

// restrict changes the user's key.
func (r *rig) restrict(input apikey.Input) {
	_, err := r.Keys.Update(r.t.Context(), r.key.UserID, r.key.ID, input)
	require.NoError(r.t, err)
}

func (r *rig) balance() money.Micros {
	balance, err := r.Ledger.Balance(r.t.Context(), r.key.UserID)
	require.NoError(r.t, err)
	return balance
}

func (r *rig) setBalance(amount money.Micros) { r.Fund(r.t, r.key.UserID, amount-r.balance()) }

// price gives another model a price for input and output.
func (r *rig) price(model string, input, output money.Micros) {
	_, err := r.Prices.Create(r.t.Context(), price.Input{Pattern: &model, Input: &input, Output: &output})
	require.NoError(r.t, err)
}

func (r *rig) health(u *upstream) channel.Health {
	found, err := r.Channels.Upstream(r.t.Context(), u.id)
	require.NoError(r.t, err)
	return r.Scheduler.Health(found)
}

func (r *rig) post(path, body string) *handlertest.Reply {
	return r.client.JSON(http.MethodPost, path, body)
}

// open makes a call over a real connection.
func (r *rig) open(ctx context.Context, baseURL, path, body string) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, baseURL+path, strings.NewReader(body))
	require.NoError(r.t, err)
	request.Header.Set("X-Api-Key", r.key.Secret)
	return http.DefaultClient.Do(request)
}

func (r *rig) events() []ledger.Event {
	page, err := r.Usage.Events(r.t.Context(), usage.Filter{}, db.Paging{})
	require.NoError(r.t, err)
	return page.Items
}

// only gives the one event there is, once it has ended, and checks the balance against it.
func (r *rig) only() ledger.Event {
	r.t.Helper()
	require.Eventually(r.t, func() bool { return len(r.events()) > 0 && r.events()[0].State != ledger.Reserved }, time.Minute, time.Millisecond)
	require.Len(r.t, r.events(), 1)
	require.Equal(r.t, funds-r.events()[0].Charge, r.balance())
	return r.events()[0]
}

func replies(status int, body string, headers ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		for i := 0; i < len(headers); i += 2 {
			w.Header().Set(headers[i], headers[i+1])
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

func streams(events ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/event-stream")
		for _, event := range events {
			_, _ = io.WriteString(w, event)
			w.(http.Flusher).Flush()
		}
	}
}

// stalls streams events, and then holds the connection until the relay lets go.
func stalls(released chan<- struct{}, events ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, request *http.Request) {
		streams(events...)(w, request)
		<-request.Context().Done()
		close(released)
	}
}

func data(json string) string { return "data: " + json + "\n\n" }

func named(name, fields string) string {
	return "event: " + name + "\n" + data(`{"type":"`+name+`"`+fields+`}`)
}

var (
	// chatText is twelve bytes of output, which is three tokens by estimate.
	chatText     = data(`{"choices":[{"delta":{"content":"twelve bytes"}}]}`)
	chatDone     = data("[DONE]")
	messageStart = named("message_start", `,"message":{"usage":{"input_tokens":100,"output_tokens":1}}`)
	messageText  = named("content_block_delta", `,"delta":{"type":"text_delta","text":"twelve bytes"}`)
	messageEnd   = named("message_delta", `,"delta":{"stop_reason":"end_turn"},"usage":{"output_tokens":3}`)
	messageStop  = named("message_stop", "")
	responseText = named("response.output_text.delta", `,"delta":"twelve bytes"`)
)

// inTurn answers each call with the next handler, and with the last from then on.
func inTurn(answers ...http.HandlerFunc) http.HandlerFunc {
	var calls atomic.Int64
	return func(w http.ResponseWriter, request *http.Request) {
		answers[min(int(calls.Add(1)), len(answers))-1](w, request)
	}
}

package e2e

import (
	"fmt"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
)

// startReplicas starts two servers at the same moment on one empty database.
func startReplicas(t *testing.T) (a, b *harness.Server) {
	env := harness.OnMySQL(t)
	a, b = harness.New(t, env...), harness.New(t, env...)
	var starting sync.WaitGroup
	starting.Go(func() { a.Serve() })
	starting.Go(func() { b.Serve() })
	starting.Wait()
	return a, b
}

// visitor keeps cookies, which do not tell one port from another.
type visitor struct {
	t      *testing.T
	client *http.Client
}

func newVisitor(t *testing.T) visitor {
	jar, err := cookiejar.New(nil)
	require.NoError(t, err)
	return visitor{t, &http.Client{Jar: jar, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}}
}

func (v visitor) status(response *http.Response, err error) int {
	require.NoError(v.t, err)
	require.NoError(v.t, response.Body.Close())
	return response.StatusCode
}

func (v visitor) get(s *harness.Server, path string) int {
	return v.status(v.client.Get(s.URL + path))
}

func (v visitor) post(s *harness.Server, path string, form url.Values) int {
	return v.status(v.client.PostForm(s.URL+path, form))
}

func TestTwoReplicasBehaveAsOne(t *testing.T) {
	t.Parallel()
	a, b := startReplicas(t)
	gate, d := make(chan struct{}), database(t, a)
	a.Serves(gatedEcho(gate))

	t.Run("a first start", func(t *testing.T) {
		setUp := func(on, printedBy *harness.Server, name string) int {
			return newVisitor(t).post(on, "/setup", url.Values{"token": {printedBy.Process().Await(`token=(\S+)`)}, "username": {name}, "password": {harness.Password}})
		}
		require.Equal(t, http.StatusSeeOther, setUp(b, a, "first"))
		require.NotEqual(t, http.StatusSeeOther, setUp(a, b, "second"))
		require.Len(t, b.Admin(http.MethodGet, "/users?role=root", nil).JSON("items").Array(), 1)
	})

	// Each shared job runs at a start unless a replica has had its period, which moves its claim on.
	claims := func() (ends []time.Time) {
		require.NoError(t, d.Read(t.Context()).Raw("SELECT held_until FROM locks WHERE name = 'job:prune-usage'").Scan(&ends).Error)
		return ends
	}
	harness.Eventually(t, "a replica claims the job", func() bool { return len(claims()) == 1 })
	firstClaim := claims()
	b.Process().Stop()
	b.Serve()

	t.Run("sessions and policy", func(t *testing.T) {
		v, user := newVisitor(t), a.AddUser("user")
		require.Equal(t, http.StatusSeeOther, v.post(a, "/login", url.Values{"username": {user.Name}, "password": {harness.Password}}))
		require.Equal(t, http.StatusOK, v.get(b, "/models"))
		a.Admin(http.MethodPatch, "/policy", `{"capabilities":{"web_models":"disabled"}}`)
		harness.Eventually(t, "the other replica closes the page", func() bool { return v.get(b, "/models") == http.StatusNotFound })
		stolen, address := newVisitor(t), &url.URL{Scheme: "http", Host: "127.0.0.1"}
		stolen.client.Jar.SetCookies(address, v.client.Jar.Cookies(address))
		require.Equal(t, http.StatusOK, stolen.get(a, "/usage"))
		v.post(b, "/logout", nil)
		harness.Eventually(t, "the session ends on the other replica", func() bool { return stolen.get(a, "/usage") == http.StatusSeeOther })
	})

	t.Run("revoked keys", func(t *testing.T) {
		caller := a.AddCaller(0)
		models := func(s *harness.Server) int { return s.Call(caller.Key, http.MethodGet, "/v1/models", nil).Status }
		require.Equal(t, []int{200, 200}, []int{models(a), models(b)})
		a.Admin(http.MethodDelete, fmt.Sprintf("/users/%d/tokens/%d", caller.ID, caller.KeyID), nil)
		require.Equal(t, http.StatusUnauthorized, models(a))
		harness.Eventually(t, "the other replica refuses the key", func() bool { return models(b) == http.StatusUnauthorized })
	})

	t.Run("spend limits", func(t *testing.T) {
		caller, body := a.AddCaller(0), chatBody("go WAIT", false)
		reservation := int64((len(body)+3)/4 + 10*10)
		a.CoverCalls(caller.ID, 8*reservation-1)
		harness.Eventually(t, "the other replica knows the plan", func() bool {
			return b.Call(caller.Key, http.MethodGet, "/api/usage/windows", nil).JSON("subscription.plan").Exists()
		})
		statuses := make(chan int)
		for i := range 50 {
			go func() {
				response, err := post(t, []*harness.Server{a, b}[i%2].URL+completions, caller.Key, strings.NewReader(body))
				if assert.NoError(t, err) && assert.NoError(t, response.Body.Close()) {
					statuses <- response.StatusCode
				}
			}()
		}
		for i := range 50 {
			if i == 43 {
				require.Len(t, requestIDs(t, d, "reserved"), 7)
				close(gate)
			}
			require.Equal(t, map[bool]int{true: http.StatusTooManyRequests, false: http.StatusOK}[i < 43], <-statuses)
		}
	})

	t.Run("sign-in throttling", func(t *testing.T) {
		v, guesses := newVisitor(t), url.Values{"username": {a.AddUser("user").Name}, "password": {"a wrong guess"}}
		for tries := 0; v.post(a, "/login", guesses) != http.StatusTooManyRequests; tries++ {
			require.Less(t, tries, 50)
		}
		require.Equal(t, http.StatusTooManyRequests, v.post(b, "/login", guesses))
	})
	require.Equal(t, firstClaim, claims(), "the restarted replica ran a job again within its period")
	a.Run("check")
}

func TestALiveReplicasReservationOutlastsADeadOnes(t *testing.T) {
	t.Parallel()
	live, dead := startReplicas(t)
	gate, d := make(chan struct{}), database(t, live)
	live.Serves(gatedEcho(gate))
	caller := live.AddCaller(testFunds)
	finish := beginStream(t, live, caller)
	harness.Eventually(t, "the other replica knows the models", func() bool {
		return len(dead.Call(caller.Key, http.MethodGet, "/v1/models", nil).JSON("data").Array()) == 2
	})
	beginStream(t, dead, caller)
	dead.Process().Kill()
	// Both calls are made to look a quarter of an hour old, and so is every sign of life so far. Only the live replica gives new ones.
	execute(t, d, "UPDATE usage_events SET started_at = started_at - 900000000")
	execute(t, d, "UPDATE usage_processes SET seen_second = seen_second - 900")
	dead.Serve()
	harness.Eventually(t, "the dead replica's reservation expires", func() bool { return len(requestIDs(t, d, "expired")) > 0 })
	require.Len(t, requestIDs(t, d, "reserved"), 1)
	// The live replica will count its call in the quarter in which it really began.
	execute(t, d, "UPDATE usage_events SET started_at = started_at + 900000000 WHERE state = 'reserved'")
	close(gate)
	require.Contains(t, finish(), "[DONE]")
	require.Equal(t, int64(testFunds-callCost), balanceOf(live, caller))
	live.Run("check")
}

package e2e

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/internal/dialect/echoapi"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/db/dbtest"
)

const (
	completions = "/v1/chat/completions"
	// callCost is the cost of a prompt of two words.
	callCost  = 22
	testFunds = 100_000_000
)

func post(t *testing.T, url, key string, body io.Reader, headers ...string) (*http.Response, error) {
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, url, body)
	assert.NoError(t, err)
	request.Header.Set("Authorization", "Bearer "+key)
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	return http.DefaultClient.Do(request)
}

// beginStream starts a call to a gatedEcho, and returns once it is under way. Finish reads the rest.
func beginStream(t *testing.T, s *harness.Server, caller harness.Caller) (finish func() string) {
	response, err := post(t, s.URL+completions, caller.Key, strings.NewReader(chatBody("go WAIT", true)))
	require.NoError(t, err)
	t.Cleanup(func() { _ = response.Body.Close() })
	require.Equal(t, http.StatusOK, response.StatusCode)
	reader := bufio.NewReader(response.Body)
	_, err = reader.ReadString('\n')
	require.NoError(t, err)
	return func() string {
		rest, _ := io.ReadAll(reader)
		return string(rest)
	}
}

// database opens a server's database beside it.
func database(t *testing.T, s *harness.Server) *db.DB {
	opened := connect(t, configOf(s))
	t.Cleanup(func() { require.NoError(t, opened.Close()) })
	return opened
}

func execute(t *testing.T, d *db.DB, statement string) {
	_, err := d.Writers.ExecContext(t.Context(), statement)
	require.NoError(t, err)
}

func requestIDs(t *testing.T, d *db.DB, state string) (ids []string) {
	require.NoError(t, d.Read(t.Context()).Raw("SELECT request_id FROM usage_events WHERE state = ?", state).Scan(&ids).Error)
	return ids
}

func balanceOf(s *harness.Server, caller harness.Caller) int64 {
	return s.Admin(http.MethodGet, fmt.Sprintf("/users/%d/balance", caller.ID), nil).JSON("balance_usd_micros").Int()
}

// killUnderLoad kills a server in the midst of calls, and gives the ids of those that were fully answered.
func killUnderLoad(t *testing.T, s *harness.Server, caller harness.Caller, after int) (answered []string) {
	var mutex sync.Mutex
	var workers sync.WaitGroup
	enough := make(chan struct{})
	for worker := range 16 {
		workers.Go(func() {
			for stream := worker%2 == 0; ; {
				response, err := post(t, s.URL+completions, caller.Key, strings.NewReader(chatBody("two words", stream)))
				if err != nil {
					return
				}
				body, err := io.ReadAll(response.Body)
				assert.NoError(t, response.Body.Close())
				assert.Equal(t, http.StatusOK, response.StatusCode)
				mutex.Lock()
				if (!stream && err == nil) || bytes.Contains(body, []byte("[DONE]")) {
					if answered = append(answered, response.Header.Get("X-Request-Id")); len(answered) == after {
						close(enough)
					}
				}
				mutex.Unlock()
			}
		})
	}
	<-enough
	s.Process().Kill()
	workers.Wait()
	return answered
}

func TestKillUnderLoadLosesNoChargeAndLeavesNoReservation(t *testing.T) {
	for engine, env := range map[string][]string{"sqlite": nil, "mysql": harness.OnMySQL(t)} {
		t.Run(engine, func(t *testing.T) {
			t.Parallel()
			s := harness.Start(t, env...)
			s.Serves(echoapi.Upstream{})
			caller, d := s.AddCaller(testFunds), database(t, s)
			var answered []string
			for round := range 10 {
				answered = append(answered, killUnderLoad(t, s, caller, 40+17*round)...)
				s.Serve()
			}
			if d.Engine == db.MySQL {
				// A replica cannot tell a dead one from a busy one until it has been silent for a minute. This lets that minute pass.
				require.NotEmpty(t, requestIDs(t, d, "reserved"))
				execute(t, d, "UPDATE usage_processes SET seen_second = seen_second - 61")
				execute(t, d, "UPDATE usage_events SET started_at = started_at - 61000000 WHERE state = 'reserved'")
				harness.Eventually(t, "the dead processes' reservations expire", func() bool { return len(requestIDs(t, d, "reserved")) == 0 })
			}
			require.Empty(t, requestIDs(t, d, "reserved"))
			require.NotEmpty(t, requestIDs(t, d, "expired"), "the kills must have hit running calls")
			committed, charges := requestIDs(t, d, "committed"), map[string]int{}
			for _, id := range committed {
				charges[id]++
			}
			for _, id := range answered {
				require.Equal(t, 1, charges[id], id)
			}
			require.Equal(t, int64(testFunds-callCost*len(committed)), balanceOf(s, caller))
			s.Run("check")
		})
	}
}

// surviveOutage checks that nothing is served unmetered between fail and heal, and that a running call is charged afterwards.
func surviveOutage(t *testing.T, s *harness.Server, fail, heal func()) {
	gate, reached := make(chan struct{}), new(atomic.Int64)
	s.Serves(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		reached.Add(1)
		gatedEcho(gate)(w, r)
	}))
	caller, stranger := s.AddCaller(testFunds), s.AddCaller(testFunds)
	finish, ended := beginStream(t, s, caller), make(chan string, 1)
	fail()
	close(gate)
	go func() { ended <- finish() }()
	for _, key := range []string{caller.Key, stranger.Key, caller.Key} {
		require.Equal(t, http.StatusServiceUnavailable, s.Call(key, http.MethodPost, completions, chatBody("two words", false)).Status)
	}
	require.Equal(t, int64(1), reached.Load(), "no call reaches the upstream unmetered")
	require.Equal(t, []int{503, 200}, []int{s.Get("/readyz").Status, s.Get("/healthz").Status})
	require.Empty(t, ended, "the stream must not end before its charge is stored")

	heal()
	require.Contains(t, <-ended, "[DONE]")
	harness.Eventually(t, "the server is ready again", func() bool { return s.Get("/readyz").Status == http.StatusOK })
	require.Equal(t, http.StatusOK, s.Call(caller.Key, http.MethodPost, completions, chatBody("two words", false)).Status)
	require.Equal(t, int64(testFunds-2*callCost), balanceOf(s, caller))
	s.Run("check")
}

func TestTheDatabaseStopsAndComesBack(t *testing.T) {
	t.Parallel()
	server, err := dbtest.StartMariaDB()
	require.NoError(t, err)
	t.Cleanup(server.Remove)
	require.NoError(t, server.Restart())
	url, err := server.NewDatabase()
	require.NoError(t, err)
	s := harness.Start(t, "STILE_DATABASE_URL="+url, "STILE_SECRET_KEY="+harness.SecretKey)
	surviveOutage(t, s, server.Kill, func() { require.NoError(t, server.Start()) })
}

func TestWritesFailForAWhile(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	d := database(t, s)
	surviveOutage(t, s,
		func() {
			const fails = " ON usage_events BEGIN SELECT RAISE(ABORT, 'disk full'); END"
			execute(t, d, "CREATE TRIGGER no_holds BEFORE INSERT"+fails)
			execute(t, d, "CREATE TRIGGER no_charges BEFORE UPDATE"+fails)
		},
		func() {
			execute(t, d, "DROP TRIGGER no_holds")
			execute(t, d, "DROP TRIGGER no_charges")
		})
}

func TestSIGTERMLetsStreamsFinish(t *testing.T) {
	t.Parallel()
	s, gate := harness.Start(t), make(chan struct{})
	s.Serves(gatedEcho(gate))
	caller := s.AddCaller(testFunds)
	finish := beginStream(t, s, caller)
	s.Process().Terminate()
	s.Process().Await("stopping once")
	close(gate)
	require.Contains(t, finish(), "[DONE]")
	require.NoError(t, s.Process().Wait())
	require.Equal(t, int64(testFunds-callCost), balanceOf(s.Serve(), caller))
	s.Run("check")
}

// spaces is endless white space.
type spaces struct{}

func (spaces) Read(data []byte) (int, error) {
	return copy(data, bytes.Repeat([]byte{' '}, len(data))), nil
}

func TestInputPastItsLimitIsRefusedUnderAMemoryCap(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	s.Serves(echoapi.Upstream{})
	caller := s.AddCaller(testFunds)
	var gzipped, zstded bytes.Buffer
	zstdWriter, err := zstd.NewWriter(&zstded)
	require.NoError(t, err)
	for _, writer := range []io.WriteCloser{gzip.NewWriter(&gzipped), zstdWriter} {
		_, err := io.CopyN(writer, spaces{}, 40<<20)
		require.NoError(t, err)
		require.NoError(t, writer.Close())
	}
	refused := func(status int, path, key string, body io.Reader, headers ...string) {
		response, err := post(t, s.URL+path, key, body, headers...)
		if assert.NoError(t, err) {
			assert.Equal(t, status, response.StatusCode, path)
			assert.NoError(t, response.Body.Close())
		}
	}
	var senders sync.WaitGroup
	for range 8 {
		// Each of these unpacks to four gigabytes.
		senders.Go(func() {
			refused(413, completions, caller.Key, bytes.NewReader(bytes.Repeat(gzipped.Bytes(), 100)), "Content-Encoding", "gzip")
		})
		senders.Go(func() {
			refused(413, completions, caller.Key, bytes.NewReader(bytes.Repeat(zstded.Bytes(), 100)), "Content-Encoding", "zstd")
		})
	}
	senders.Wait()
	refused(413, completions, caller.Key, spaces{})
	refused(400, completions, caller.Key, strings.NewReader(`{"a":`+strings.Repeat("[", 30<<20)))
	refused(413, "/api/admin/channels", harness.AdminToken, spaces{})
	refused(413, "/login", "", spaces{}, "Content-Type", "application/x-www-form-urlencoded")
	refused(431, completions, caller.Key, nil, "X-Long", strings.Repeat("x", 100<<10))

	if peak, known := harness.MemoryOf(s.Process().PID(), "VmHWM"); known {
		require.Less(t, peak, int64(256<<20))
	}
	require.Equal(t, int64(testFunds), balanceOf(s, caller))
	s.Run("check")
}

func TestCheckReportsADifferenceAndFails(t *testing.T) {
	t.Parallel()
	s := harness.Start(t)
	s.AddCaller(500)
	execute(t, database(t, s), "UPDATE usage_accounts SET balance = 700")
	require.Contains(t, s.Fails("check"), "balance: balance (user_id=1): stored 700, computed 500")
}

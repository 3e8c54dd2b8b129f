package e2e

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
)

func gauge(t *testing.T, s *harness.Server, name string) int {
	match := regexp.MustCompile(`(?m)^` + name + ` (\d+)$`).FindStringSubmatch(s.Call(harness.AdminToken, http.MethodGet, "/metrics", nil).Body)
	require.NotNil(t, match, name)
	value, err := strconv.Atoi(match[1])
	require.NoError(t, err)
	return value
}

func TestStalledClientsAndUpstreamsAreLetGo(t *testing.T) {
	const eachKind = 20
	s := harness.Start(t, "STILE_UPSTREAM_TIMEOUT=2s", "STILE_CLIENT_TIMEOUT=1s")
	var ended atomic.Int64
	s.Serves(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		defer ended.Add(1)
		body, _ := io.ReadAll(r.Body)
		w.Header().Set("Content-Type", "text/event-stream")
		event := `data: {"choices":[{"delta":{"content":"x"}}],"padding":"` + strings.Repeat("x", 1<<16) + "\"}\n\n"
		for strings.Contains(string(body), "FLOOD") && r.Context().Err() == nil {
			fmt.Fprint(w, event)
		}
		if strings.Contains(string(body), "BEGIN") {
			fmt.Fprint(w, event)
			_ = http.NewResponseController(w).Flush()
		}
		<-r.Context().Done()
	}))
	caller, idle := s.AddCaller(testFunds), gauge(t, s, "go_goroutines")
	// No client reads a byte, and none hangs up.
	for _, prompt := range []string{"SILENCE", "BEGIN", "FLOOD", ""} {
		for range eachKind {
			connection, err := net.Dial("tcp", strings.TrimPrefix(s.URL, "http://"))
			require.NoError(t, err)
			defer connection.Close()
			body := chatBody(prompt, true)
			request := fmt.Sprintf("POST %s HTTP/1.1\r\nHost: stile\r\nConnection: close\r\nX-Api-Key: %s\r\nContent-Length: %d\r\n\r\n%s", completions, caller.Key, len(body), body)
			if prompt == "" {
				request = request[:len(request)-1]
			}
			_, err = io.WriteString(connection, request)
			require.NoError(t, err)
		}
	}
	harness.Eventually(t, "every upstream call is cancelled", func() bool { return ended.Load() == 3*eachKind })
	harness.Eventually(t, "every call is settled", func() bool { return gauge(t, s, "stile_relay_running_calls") == 0 })
	harness.Eventually(t, "no connection holds a goroutine", func() bool { return gauge(t, s, "go_goroutines") < idle+eachKind })
	require.Empty(t, requestIDs(t, database(t, s), "reserved"))
	s.Run("check")
}

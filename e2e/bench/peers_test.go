// Package bench measures the real binary beside a bare reverse proxy. Run it with make bench.
package bench

import (
	"bufio"
	"flag"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/models/db/dbtest"
)

const (
	// peerVariable makes this program a peer: an upstream, or a proxy to the URL that it holds.
	peerVariable = "STILE_BENCH_PEER"
	reply        = `{"id":"chatcmpl-1","object":"chat.completion","created":1700000000,"model":"gpt-4o-mini","choices":[{"index":0,"message":{"role":"assistant",` +
		`"content":"Hello! How can I help you today?"},"finish_reason":"stop"}],"usage":{"prompt_tokens":12,"completion_tokens":9,"total_tokens":21}}`
	chunk = `data: {"id":"chatcmpl-1","object":"chat.completion.chunk","choices":[{"index":0,"delta":{"content":"Hello"}}]}` + "\n\n"
)

var (
	roundLength     = flag.Duration("round", 3*time.Second, "the length of one round")
	rounds          = flag.Int("rounds", 5, "the rounds that each side gets, in turn; the median counts")
	upstreamAddress = flag.String("upstream", "127.0.0.1:0", "where the fake upstream listens; fix it to point another relay at it")
	otherURL        = flag.String("other", "", "the loopback URL of another relay to compare, which serves gpt-4o-mini from the fake upstream")
	otherKey        = flag.String("other-key", "", "an API key of the other relay")
)

func TestMain(m *testing.M) {
	if peer := os.Getenv(peerVariable); peer != "" {
		log.Fatal(servePeer(peer, os.Args[1]))
	}
	harness.Main(m)
}

func servePeer(peer, address string) error {
	var handler http.Handler = http.HandlerFunc(answer)
	if peer == agentPeer {
		handler = http.HandlerFunc(answerAgent)
	}
	if target, err := url.Parse(peer); err == nil && target.Host != "" {
		proxy := httputil.NewSingleHostReverseProxy(target)
		proxy.Transport, proxy.ErrorLog = &http.Transport{MaxIdleConnsPerHost: 256}, log.New(io.Discard, "", 0)
		handler = proxy
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return err
	}
	fmt.Println("http://" + listener.Addr().String())
	return http.Serve(listener, handler)
}

// answer reads a call and answers at once. A stream gets a chunk each second until its client leaves.
func answer(w http.ResponseWriter, r *http.Request) {
	start := make([]byte, 256)
	count, _ := io.ReadFull(r.Body, start)
	_, _ = io.Copy(io.Discard, r.Body)
	if !strings.Contains(string(start[:count]), `"stream":true`) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, reply)
		return
	}
	w.Header().Set("Content-Type", "text/event-stream")
	for ; r.Context().Err() == nil; time.Sleep(time.Second) {
		_, _ = io.WriteString(w, chunk)
		w.(http.Flusher).Flush()
	}
}

// side is something that takes calls. Its process id is 0 if the benchmark did not start it.
type side struct {
	name, url string
	keys      []string
	pid       int
	// path is where its calls go, if not to Chat Completions.
	path string
}

func startPeer(b *testing.B, peer, address string) side {
	command := exec.Command(os.Args[0], address)
	command.Env, command.Stderr = append(os.Environ(), peerVariable+"="+peer), os.Stderr
	dbtest.DieWithParent(command)
	output, err := command.StdoutPipe()
	require.NoError(b, err)
	require.NoError(b, command.Start())
	b.Cleanup(func() {
		require.NoError(b, command.Process.Kill())
		_ = command.Wait() // It was killed.
	})
	line, err := bufio.NewReader(output).ReadString('\n')
	require.NoError(b, err)
	return side{name: "proxy", url: strings.TrimSpace(line), keys: []string{"none"}, pid: command.Process.Pid}
}

func otherRelay(b *testing.B) []side {
	if *otherURL == "" {
		return nil
	}
	parsed, err := url.Parse(*otherURL)
	require.NoError(b, err)
	require.True(b, parsed.Hostname() == "localhost" || net.ParseIP(parsed.Hostname()).IsLoopback(), "the other relay must be on loopback")
	return []side{{name: "other", url: strings.TrimSuffix(strings.TrimRight(*otherURL, "/"), "/v1"), keys: []string{*otherKey}}}
}

package forwarder_test

import (
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/internal/forwarder"
	"github.com/stile-console/stile/internal/forwarder/forwardertest"
	"github.com/stile-console/stile/internal/outbound"
)

const patience = 30 * time.Second

// panel hands out rules and counts each report once. With a status set it still counts, but its answer is lost.
type panel struct {
	sync.Mutex
	rules    []forwarder.Rule
	status   int
	refusal  string
	calls    int
	last     forwarder.Report
	up, down int64
}

func (p *panel) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	p.Lock()
	defer p.Unlock()
	var report forwarder.Report
	if json.NewDecoder(r.Body).Decode(&report) == nil && report.Number > p.last.Number {
		p.last = report
		for _, traffic := range report.Traffic {
			p.up, p.down = p.up+traffic.Up, p.down+traffic.Down
		}
	}
	if p.calls++; p.status != 0 {
		http.Error(w, p.refusal, p.status)
		return
	}
	_ = json.NewEncoder(w).Encode(forwarder.Orders{Rules: append([]forwarder.Rule{}, p.rules...)})
}

// after makes a change, and waits until the agent has acted on it and reported what came of that.
func (p *panel) after(t *testing.T, change func()) forwarder.Report {
	p.Lock()
	change()
	calls := p.calls
	p.Unlock()
	var last forwarder.Report
	require.Eventually(t, func() bool {
		p.Lock()
		defer p.Unlock()
		last = p.last
		return p.calls >= calls+2
	}, patience, time.Millisecond)
	return last
}

func startAgent(t *testing.T, allow ...netip.Prefix) (p *panel, stop func(), result chan error) {
	p, result = &panel{}, make(chan error, 1)
	server := httptest.NewServer(p)
	t.Cleanup(server.Close)
	ctx, stop := context.WithCancel(t.Context())
	go func() {
		result <- forwarder.Run(ctx, forwarder.Config{
			URL: server.URL, Listen: "127.0.0.1", Interval: 5 * time.Millisecond, Guard: outbound.Guard{Allow: allow}, Log: slog.New(slog.DiscardHandler),
		})
	}()
	return p, stop, result
}

var loopback = netip.MustParsePrefix("127.0.0.0/8")

func TestChangesAndOutagesDropNoOtherConnectionAndNoByte(t *testing.T) {
	p, stop, result := startAgent(t, loopback)
	echo := forwardertest.Echo(t)
	kept, dropped := forwarder.Rule{ID: 1, Port: forwardertest.FreePort(t), Target: echo}, forwarder.Rule{ID: 2, Port: forwardertest.FreePort(t), Target: echo}
	p.after(t, func() { p.rules = []forwarder.Rule{kept, dropped} })
	stream, packets, doomed := forwardertest.Dial(t, "tcp", kept.Port), forwardertest.Dial(t, "udp", kept.Port), forwardertest.Dial(t, "tcp", dropped.Port)
	require.True(t, forwardertest.Echoes(stream, 300_000) && forwardertest.Echoes(packets, 1000) && forwardertest.Echoes(doomed, 20))

	p.after(t, func() { p.rules = []forwarder.Rule{kept} })
	require.False(t, forwardertest.Echoes(doomed, 5))
	require.False(t, forwardertest.Passes(dropped.Port, 5))

	// A 401 that is not the panel's own is an outage like any other.
	for _, status := range []int{http.StatusBadGateway, http.StatusUnauthorized, 0} {
		require.True(t, forwardertest.Echoes(stream, 100))
		p.after(t, func() { p.status = status })
	}
	require.True(t, forwardertest.Passes(kept.Port, 3))

	stop()
	require.NoError(t, <-result)
	require.Equal(t, []int64{301_323, 301_323}, []int64{p.up, p.down})
}

func TestAnEndOfSendingIsPassedOn(t *testing.T) {
	p, _, _ := startAgent(t, loopback)
	rule := forwarder.Rule{ID: 1, Port: forwardertest.FreePort(t), Target: forwardertest.Echo(t)}
	p.after(t, func() { p.rules = []forwarder.Rule{rule} })
	client := forwardertest.Dial(t, "tcp", rule.Port)
	_, err := client.Write([]byte("last words"))
	require.NoError(t, err)
	require.NoError(t, client.(*net.TCPConn).CloseWrite())
	reply, err := io.ReadAll(client)
	require.NoError(t, err)
	require.Equal(t, "last words", string(reply))
}

func TestProblemsAreReportedAndABusyPortIsTriedAgain(t *testing.T) {
	p, _, _ := startAgent(t)
	echo := forwardertest.Echo(t)
	busy, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	rule := forwarder.Rule{ID: 7, Port: busy.Addr().(*net.TCPAddr).Port, Target: echo}
	require.Equal(t, forwarder.CannotListen, p.after(t, func() { p.rules = []forwarder.Rule{rule} }).Problems[7])
	require.Empty(t, p.after(t, func() { assert.NoError(t, busy.Close()) }).Problems)

	require.False(t, forwardertest.Passes(rule.Port, 5), "this agent's guard allows no private address")
	require.Equal(t, forwarder.Refused, p.after(t, func() {}).Problems[7])
}

func TestARefusedTokenClosesEveryPort(t *testing.T) {
	p, _, result := startAgent(t, loopback)
	rule := forwarder.Rule{ID: 1, Port: forwardertest.FreePort(t), Target: forwardertest.Echo(t)}
	p.after(t, func() { p.rules = []forwarder.Rule{rule} })
	require.True(t, forwardertest.Passes(rule.Port, 5))
	p.Lock()
	p.status, p.refusal = http.StatusUnauthorized, `{"error":{"code":"unauthorized"}}`
	p.Unlock()
	require.ErrorIs(t, <-result, forwarder.ErrRefused)
	require.False(t, forwardertest.Passes(rule.Port, 5))
}

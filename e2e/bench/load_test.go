package bench

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"
)

const chatPath = "/v1/chat/completions"

// round is what one side did in one stretch of time.
type round struct {
	calls           int
	perSecond       float64
	median, cpuEach time.Duration
}

func (s side) send(ctx context.Context, client *http.Client, turn int, body []byte) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, s.url+cmp.Or(s.path, chatPath), bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	// A large prime as the stride keeps neighbouring users, whose rows share pages, out of the same batch.
	request.Header.Set("Authorization", "Bearer "+s.keys[turn*7919%len(s.keys)])
	request.Header.Set("Content-Type", "application/json")
	response, err := client.Do(request)
	if err == nil && response.StatusCode != http.StatusOK {
		text, _ := io.ReadAll(response.Body)
		return nil, errors.Join(fmt.Errorf("%s answered %d: %s", s.name, response.StatusCode, text), response.Body.Close())
	}
	return response, err
}

// load keeps some connections busy for a time, and until every key has had a call.
func (s side) load(b *testing.B, connections int, body []byte, length time.Duration) round {
	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: connections}}
	defer client.CloseIdleConnections()
	var (
		workers errgroup.Group
		turns   atomic.Int64
		mutex   sync.Mutex
		times   []time.Duration
	)
	started, cpu := time.Now(), s.cpuTime()
	for range connections {
		workers.Go(func() error {
			for sent := time.Now(); sent.Sub(started) < length || int(turns.Load()) < len(s.keys); sent = time.Now() {
				response, err := s.send(context.Background(), client, int(turns.Add(1)), body)
				if err != nil {
					return err
				}
				_, _ = io.Copy(io.Discard, response.Body) // The books are checked afterwards.
				_ = response.Body.Close()
				mutex.Lock()
				times = append(times, time.Since(sent))
				mutex.Unlock()
			}
			return nil
		})
	}
	require.NoError(b, workers.Wait())
	slices.Sort(times)
	calls := len(times)
	return round{calls, float64(calls) / time.Since(started).Seconds(), times[calls/2], (s.cpuTime() - cpu) / time.Duration(calls)}
}

// cpuTime is the processor time that the side's process has used, where Linux tells.
func (s side) cpuTime() (used time.Duration) {
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", s.pid))
	if fields := strings.Fields(string(stat)); len(fields) > 14 {
		for _, field := range fields[13:15] {
			ticks, _ := strconv.Atoi(field)
			used += time.Duration(ticks) * 10 * time.Millisecond
		}
	}
	return used
}

// compete gives the sides their rounds in turn, so that a busy spell of the machine meets them all, and gives each one's median round.
func (f field) compete(b *testing.B, connections int, body []byte) []round {
	results, booked := make([][]round, len(f.sides)), 0
	for turn := range *rounds + 1 {
		for i, s := range f.sides {
			result := s.load(b, connections, body, *roundLength)
			// The first round only warms up.
			if turn > 0 {
				results[i] = append(results[i], result)
			}
			if s.name == "stile" {
				booked += result.calls
			}
		}
	}
	f.requireBooked(b, booked)
	medians := make([]round, len(results))
	for i, all := range results {
		slices.SortFunc(all, func(x, y round) int { return cmp.Compare(x.perSecond, y.perSecond) })
		medians[i] = all[len(all)/2]
	}
	b.ReportMetric(0, "ns/op")
	return medians
}

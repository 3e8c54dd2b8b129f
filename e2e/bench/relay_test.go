package bench

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/stile-console/stile/e2e/harness"
	"github.com/stile-console/stile/models/db"
)

const (
	model       = "gpt-4o-mini"
	connections = 32
	openStreams = 1000
)

func callWith(fields, prompt string) []byte {
	return []byte(`{"model":"` + model + `",` + fields + `"max_tokens":64,"messages":[{"role":"user","content":"` + prompt + `"}]}`)
}

var smallCall = callWith("", "Say hello to me, please.")

func (f field) reportRates(b *testing.B, body []byte) {
	results := f.compete(b, connections, body)
	for i, s := range f.sides {
		b.ReportMetric(results[i].perSecond, s.name+"-calls/s")
		if s.pid != 0 {
			b.ReportMetric(float64(results[i].cpuEach.Microseconds()), s.name+"-cpu-µs/call")
		}
	}
	b.ReportMetric(100*results[1].perSecond/results[0].perSecond, "%-of-proxy")
}

// BenchmarkCalls must reach 35% of the proxy on SQLite, and 25% on MariaDB.
func BenchmarkCalls(b *testing.B) {
	for _, engine := range []db.Engine{db.SQLite, db.MySQL} {
		for _, users := range []int{1, 1000} {
			b.Run(fmt.Sprintf("%s/users=%d", engine, users), func(b *testing.B) { newField(b, engine, users).reportRates(b, smallCall) })
		}
	}
}

// BenchmarkLargePrompt must reach half of the proxy. The prompt is a megabyte of source code, with the escapes that this brings.
func BenchmarkLargePrompt(b *testing.B) {
	const line = `\tif err := store.Save(ctx, \"settings\", value); err != nil { return err }\n`
	newField(b, db.SQLite, 1).reportRates(b, callWith("", strings.Repeat(line, (1<<20)/len(line))))
}

// BenchmarkLatency must stay within 8 times the proxy's median.
func BenchmarkLatency(b *testing.B) {
	f := newField(b, db.SQLite, 1)
	results := f.compete(b, 1, smallCall)
	for i, s := range f.sides {
		b.ReportMetric(float64(results[i].median.Microseconds()), s.name+"-µs")
	}
	b.ReportMetric(float64(results[1].median)/float64(results[0].median), "×-proxy")
}

// BenchmarkOpenStreams must stay under 200 MB, and under 40 MB when idle.
func BenchmarkOpenStreams(b *testing.B) {
	f := newField(b, db.SQLite, openStreams)
	time.Sleep(*roundLength)
	for _, s := range f.sides[:2] {
		report := func(figure, name string) {
			resident, known := harness.MemoryOf(s.pid, figure)
			require.True(b, known, "memory is read from /proc, which only Linux has")
			b.ReportMetric(float64(resident)/1e6, s.name+name)
		}
		report("VmRSS", "-idle-MB")
		ctx, hangUp := context.WithCancel(b.Context())
		for turn := range openStreams {
			response, err := s.send(ctx, http.DefaultClient, turn, callWith(`"stream":true,`, "Go on."))
			require.NoError(b, err)
			go func() {
				_, _ = io.Copy(io.Discard, response.Body) // It ends when the benchmark hangs up.
				_ = response.Body.Close()
			}()
		}
		time.Sleep(3 * *roundLength)
		report("VmHWM", "-peak-MB")
		hangUp()
	}
	f.server.Process().Stop()
	f.requireBooked(b, openStreams)
	b.ReportMetric(0, "ns/op")
}

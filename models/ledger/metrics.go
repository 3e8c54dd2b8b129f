package ledger

import "github.com/prometheus/client_golang/prometheus"

type metrics struct {
	calls, spend, tokens *prometheus.CounterVec
	latency              *prometheus.HistogramVec
	batches              prometheus.Counter
	gauges               []prometheus.Collector
}

func newCounter(name, help string, labels ...string) *prometheus.CounterVec {
	return prometheus.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
}

func newGauge(name, help string, read func() int64) prometheus.Collector {
	return prometheus.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return float64(read()) })
}

func newMetrics(w *writer) *metrics {
	return &metrics{
		calls: newCounter("stile_relay_calls_total",
			"Calls settled, by model, state and ending.", "model", "state", "ending"),
		spend: newCounter("stile_relay_spend_usd_micros_total",
			"Cost of committed calls, by model and payer.", "model", "payer"),
		tokens: newCounter("stile_relay_tokens_total",
			"Tokens of committed calls, by model and direction.", "model", "direction"),
		latency: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name:    "stile_relay_call_seconds",
			Help:    "Time from a call's reservation to its end.",
			Buckets: []float64{.01, .05, .25, .5, 1, 2.5, 5, 10, 30, 60, 180, 600},
		}, []string{"model"}),
		batches: prometheus.NewCounter(prometheus.CounterOpts{
			Name: "stile_ledger_batches_total",
			Help: "Transactions that the ledger has tried.",
		}),
		gauges: []prometheus.Collector{
			newGauge("stile_ledger_queue", "Reservations and settlements waiting to be written.", w.waiting.Load),
			newGauge("stile_ledger_failing", "1 while the ledger cannot write.", func() int64 { return oneIf(w.failing.Load()) }),
			newGauge("stile_relay_running_calls", "Calls reserved by this process and not yet settled.", w.running.Load),
		},
	}
}

// Collectors gives the ledger's metrics.
func (l *Ledger) Collectors() []prometheus.Collector {
	m := l.writer.metrics
	return append([]prometheus.Collector{m.calls, m.spend, m.tokens, m.latency, m.batches}, m.gauges...)
}

func (m *metrics) count(event *Event) {
	m.calls.WithLabelValues(event.Model, string(event.State), string(event.Ending)).Inc()
	m.spend.WithLabelValues(event.Model, string(event.Payer)).Add(float64(event.Charge))
	m.tokens.WithLabelValues(event.Model, "input").Add(float64(event.Input))
	m.tokens.WithLabelValues(event.Model, "output").Add(float64(event.Output))
	m.latency.WithLabelValues(event.Model).Observe(float64(event.LatencyMS) / 1000)
}

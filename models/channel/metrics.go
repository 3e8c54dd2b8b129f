package channel

import (
	"context"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
)

const collectTimeout = 2 * time.Second

// healthCollector reads the scheduler at each scrape, so a deleted channel leaves nothing behind.
type healthCollector struct {
	store                           *Store
	scheduler                       *Scheduler
	up, running, attempts, failures *prometheus.Desc
}

// NewCollector makes the metrics of the channels' health.
func NewCollector(store *Store, scheduler *Scheduler) prometheus.Collector {
	describe := func(name, help string) *prometheus.Desc {
		return prometheus.NewDesc("stile_channel_"+name, help, []string{"id", "channel"}, nil)
	}
	return healthCollector{
		store: store, scheduler: scheduler,
		up:       describe("up", "1 while an active channel has a key that is not cooling down."),
		running:  describe("running_calls", "Calls that this process has open to the channel."),
		attempts: describe("recent_attempts", "Attempts at the channel in the last 15 minutes."),
		failures: describe("recent_failures", "Failed attempts at the channel in the last 15 minutes."),
	}
}

func (c healthCollector) Describe(out chan<- *prometheus.Desc) {
	for _, desc := range []*prometheus.Desc{c.up, c.running, c.attempts, c.failures} {
		out <- desc
	}
}

func (c healthCollector) Collect(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), collectTimeout)
	defer cancel()
	catalog, _ := c.store.Catalog(ctx) // While the database is away, the last catalog will do.
	if catalog == nil {
		return
	}
	for id, upstream := range catalog.Upstreams {
		health, up := c.scheduler.Health(upstream), int64(0)
		if upstream.Status == Active && !health.AllCooling {
			up = 1
		}
		for desc, value := range map[*prometheus.Desc]int64{c.up: up, c.running: int64(health.Running), c.attempts: health.Attempts, c.failures: health.Failures} {
			out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, float64(value), strconv.FormatInt(id, 10), upstream.Name)
		}
	}
}

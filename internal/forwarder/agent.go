package forwarder

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/stile-console/stile/internal/outbound"
)

const (
	// DefaultInterval is how often an agent calls unless told otherwise.
	DefaultInterval = 5 * time.Second
	callTimeout     = 15 * time.Second
	farewellTimeout = 5 * time.Second
	maxOrdersBytes  = 32 << 20
)

// ErrRefused means that the panel does not know the agent's token.
var ErrRefused = errors.New("the panel refused the token")

// Config says how an agent runs.
type Config struct {
	URL, Token string
	// Listen is the address that ports open on, and empty for all.
	Listen   string
	Interval time.Duration
	Guard    outbound.Guard
	Log      *slog.Logger
}

type agent struct {
	Config
	client *http.Client
	ports  map[Rule]*port
	// closed holds ports whose last bytes are not in a report yet.
	closed []*port
	report Report
	// unanswered says that the report may have been counted, so it must go again as it is.
	unanswered bool
}

// Run forwards until the context ends. While the panel is away it keeps its rules; if the panel refuses the token it closes them and stops.
func Run(ctx context.Context, config Config) error {
	a := &agent{Config: config, ports: map[Rule]*port{}, report: Report{Run: rand.Text()}}
	a.client = &http.Client{Timeout: callTimeout, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
	ticker := time.NewTicker(config.Interval)
	defer ticker.Stop()
	for away := false; ; {
		orders, err := a.sync(ctx)
		switch {
		case errors.Is(err, ErrRefused):
			a.follow(nil)
			return err
		case err == nil:
			a.follow(orders.Rules)
		case !away && ctx.Err() == nil:
			a.Log.Warn("the panel is away; keeping the rules", "error", err)
		}
		away = err != nil
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return a.farewell(context.WithoutCancel(ctx))
		}
	}
}

// farewell closes every port, and reports the last bytes.
func (a *agent) farewell(ctx context.Context) error {
	a.follow(nil)
	ctx, cancel := context.WithTimeout(ctx, farewellTimeout)
	defer cancel()
	for a.unanswered || len(a.closed) > 0 {
		if _, err := a.sync(ctx); err != nil {
			return fmt.Errorf("report the last traffic: %w", err)
		}
	}
	return nil
}

// follow closes the ports that are no longer wanted and opens the new ones. The others keep their connections.
func (a *agent) follow(rules []Rule) {
	wanted := make(map[Rule]bool, len(rules))
	for _, rule := range rules {
		wanted[rule] = true
	}
	for rule, open := range a.ports {
		if !wanted[rule] {
			open.close()
			delete(a.ports, rule)
			a.closed = append(a.closed, open)
			a.Log.Info("port closed", "port", rule.Port)
		}
	}
	for _, rule := range rules {
		if a.ports[rule] == nil {
			a.ports[rule] = newPort(rule, a.Guard)
		}
		a.ports[rule].ensureOpen(a.Listen, a.Log)
	}
}

func (a *agent) sync(ctx context.Context) (Orders, error) {
	if !a.unanswered {
		a.nextReport()
	}
	a.unanswered = true
	orders, err := a.post(ctx)
	a.unanswered = err != nil
	return orders, err
}

func (a *agent) nextReport() {
	a.report = Report{Run: a.report.Run, Number: a.report.Number + 1, Problems: map[int64]Problem{}}
	counted := a.closed
	a.closed = nil
	for rule, open := range a.ports {
		counted = append(counted, open)
		if problem := *open.problem.Load(); problem != "" {
			a.report.Problems[rule.ID] = problem
		}
	}
	for _, one := range counted {
		a.report.Traffic = append(a.report.Traffic, Traffic{RuleID: one.ID, Up: one.up.Swap(0), Down: one.down.Swap(0)})
	}
	a.report.Traffic = slices.DeleteFunc(a.report.Traffic, func(traffic Traffic) bool { return traffic.Up+traffic.Down == 0 })
}

func (a *agent) post(ctx context.Context) (Orders, error) {
	var orders Orders
	body, err := json.Marshal(a.report)
	if err != nil {
		return orders, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, strings.TrimRight(a.URL, "/")+SyncPath, bytes.NewReader(body))
	if err != nil {
		return orders, err
	}
	request.Header.Set("Authorization", "Bearer "+a.Token)
	request.Header.Set("Content-Type", "application/json")
	response, err := a.client.Do(request)
	if err != nil {
		return orders, err
	}
	defer response.Body.Close()
	var reply struct {
		Orders
		Error struct{ Code string }
	}
	err = json.NewDecoder(io.LimitReader(response.Body, maxOrdersBytes)).Decode(&reply)
	switch {
	// A proxy in front of the panel may answer 401 too, and that must close nothing.
	case response.StatusCode == http.StatusUnauthorized && reply.Error.Code == "unauthorized":
		return orders, ErrRefused
	case response.StatusCode != http.StatusOK:
		return orders, fmt.Errorf("the panel answered %s", response.Status)
	case err != nil || reply.Rules == nil:
		return orders, errors.New("the answer is not a list of rules; check the URL")
	default:
		return reply.Orders, nil
	}
}

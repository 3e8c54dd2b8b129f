package main

import (
	"cmp"
	"context"
	"errors"
	"net/netip"
	"net/url"
	"strings"
	"time"

	"github.com/stile-console/stile/internal/forwarder"
	"github.com/stile-console/stile/internal/outbound"
)

const minAgentInterval = 100 * time.Millisecond

type agentCommand struct {
	URL      string        `env:"STILE_AGENT_URL" name:"url" required:"" help:"The panel, such as https://stile.example.com."`
	Token    string        `env:"STILE_AGENT_TOKEN" required:"" help:"The agent's token, from its page in the panel."`
	Listen   string        `env:"STILE_AGENT_LISTEN" help:"The IP address that ports open on; all of them by default."`
	Interval time.Duration `env:"STILE_AGENT_INTERVAL" default:"5s" help:"How often to fetch rules and report traffic."`
}

func (c *agentCommand) Run(ctx context.Context, s *settings) error {
	log, logErr := s.logger()
	guard, guardErr := guardOf("STILE_FORWARD_ALLOW_PRIVATE", s.ForwardAllowPrivate)
	c.URL, c.Token = strings.TrimSpace(c.URL), strings.TrimSpace(c.Token)
	if err := cmp.Or(logErr, guardErr, c.check()); err != nil {
		return err
	}
	log.Info("agent started", "panel", c.URL)
	return forwarder.Run(ctx, forwarder.Config{URL: c.URL, Token: c.Token, Listen: c.Listen, Interval: c.Interval, Guard: guard, Log: log})
}

func (c *agentCommand) check() error {
	if panel, err := url.Parse(c.URL); err != nil || !outbound.IsWebAddress(panel) {
		return errors.New("--url: it must look like https://stile.example.com")
	}
	if _, err := netip.ParseAddr(c.Listen); err != nil && c.Listen != "" {
		return errors.New("--listen: it must be an IP address")
	}
	if c.Interval < minAgentInterval || c.Interval > time.Minute/2 {
		return errors.New("--interval: it must be from 100ms to 30s")
	}
	return nil
}

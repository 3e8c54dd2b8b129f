package main

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"os"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/outbound"
	"github.com/stile-console/stile/internal/when"
	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/relay"
)

const minAdminTokenLength = 24

// settings is the one table of settings. Each is a flag and an environment variable.
type settings struct {
	Addr                string `env:"STILE_ADDR" default:"127.0.0.1:8080" help:"Listen address."`
	DataDir             string `env:"STILE_DATA_DIR" default:"./data" help:"Holds stile.db and the generated secret key."`
	DatabaseURL         string `env:"STILE_DATABASE_URL" name:"database-url" help:"mysql://user:password@host:3306/name, in place of SQLite."`
	SecretKey           string `env:"STILE_SECRET_KEY" help:"Encrypts stored secrets; 32 or more characters. Generated for SQLite."`
	PublicURL           string `env:"STILE_PUBLIC_URL" name:"public-url" help:"Base of links. With https, cookies are Secure."`
	AdminToken          string `env:"STILE_ADMIN_TOKEN" help:"Bearer token for /api/admin and /metrics; 24 or more characters."`
	Env                 string `env:"STILE_ENV" default:"prod" help:"dev, test or prod."`
	Mode                string `env:"STILE_MODE" help:"Baseline mode: normal, maintenance or test."`
	Features            string `env:"STILE_FEATURES" help:"Baseline states, such as web_chat=hidden,tickets=coming_soon."`
	SelfMode            onOff  `env:"STILE_SELF_MODE" help:"Lock billing, tickets and registration off, and never refuse a user who never had a plan."`
	AllowTestMode       onOff  `env:"STILE_ALLOW_TEST_MODE" help:"Allow test mode in prod."`
	AllowPrivate        string `env:"STILE_ALLOW_PRIVATE" help:"Private CIDRs that upstreams may be in."`
	ForwardAllowPrivate string `env:"STILE_FORWARD_ALLOW_PRIVATE" help:"Private CIDRs that users' forward targets may be in."`
	TrustedProxies      string `env:"STILE_TRUSTED_PROXIES" help:"CIDRs whose X-Forwarded-* headers count."`
	Timezone            string `env:"STILE_TIMEZONE" default:"UTC" help:"Default zone of days and cycles."`
	UpstreamTimeout     string `env:"STILE_UPSTREAM_TIMEOUT" default:"5m" help:"The longest silence in an upstream's stream. A reply that is not streamed gets six times as long."`
	ClientTimeout       string `env:"STILE_CLIENT_TIMEOUT" default:"2m" help:"How long a relay client may take to send its body, or to accept a write."`
	LogLevel            string `env:"STILE_LOG_LEVEL" default:"info" help:"debug, info, warn or error."`
}

// named makes a failure name its setting.
func named(setting string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", setting, err)
}

func (s *settings) logger() (*slog.Logger, error) {
	var level slog.Level
	err := cmp.Or(check.OneOf("", &s.LogLevel, "debug", "info", "warn", "error"), level.UnmarshalText([]byte(s.LogLevel)))
	return slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: level})), named("STILE_LOG_LEVEL", err)
}

func guardOf(setting, networks string) (outbound.Guard, error) {
	allowed, err := outbound.ParseNetworks(networks)
	return outbound.Guard{Allow: allowed, Setting: setting}, named(setting, err)
}

// modelConfig gives all of the models' settings but the secret key, which depends on the database.
func (s *settings) modelConfig() (models.Config, error) {
	baseline, baselineErr := s.baseline()
	upstream, upstreamErr := guardOf("STILE_ALLOW_PRIVATE", s.AllowPrivate)
	forward, forwardErr := guardOf("STILE_FORWARD_ALLOW_PRIVATE", s.ForwardAllowPrivate)
	zone, zoneErr := when.Zone("", s.Timezone)
	return models.Config{Baseline: baseline, UpstreamGuard: upstream, ForwardGuard: forward, Zone: zone},
		cmp.Or(baselineErr, upstreamErr, forwardErr, named("STILE_TIMEZONE", zoneErr))
}

func (s *settings) baseline() (feature.Baseline, error) {
	selfMode, selfErr := s.SelfMode.value()
	allowTest, allowErr := s.AllowTestMode.value()
	states, statesErr := feature.ParseStates(s.Features)
	cut, cutErr := feature.ParseKeys(without)
	baseline := feature.Baseline{Environment: feature.Environment(s.Env), States: states, SelfMode: selfMode, AllowTestMode: allowTest, Cut: cut}
	envErr := check.OneOf("", &baseline.Environment, feature.EnvDev, feature.EnvTest, feature.EnvProd)
	var modeErr error
	if s.Mode != "" {
		baseline.Mode, modeErr = feature.ParseMode("", s.Mode)
		modeErr = cmp.Or(modeErr, baseline.CheckMode(baseline.Mode))
	}
	return baseline, cmp.Or(named("STILE_SELF_MODE", selfErr), named("STILE_ALLOW_TEST_MODE", allowErr), named("STILE_FEATURES", statesErr),
		named("WITHOUT", cutErr), named("STILE_ENV", envErr), named("STILE_MODE", modeErr))
}

func timeoutOf(setting, text string) (time.Duration, error) {
	timeout, err := time.ParseDuration(strings.ToLower(strings.Join(strings.Fields(text), "")))
	if err != nil || timeout < time.Second || timeout > 24*time.Hour {
		return 0, fmt.Errorf("%s: it must be from 1s to 24h, with its unit, such as 90s or 5m", setting)
	}
	return timeout, nil
}

func (s *settings) webOptions() (web.Options, error) {
	proxies, err := outbound.ParseNetworks(s.TrustedProxies)
	if err != nil {
		return web.Options{}, named("STILE_TRUSTED_PROXIES", err)
	}
	adminToken := strings.TrimSpace(s.AdminToken)
	if adminToken != "" && utf8.RuneCountInString(adminToken) < minAdminTokenLength {
		return web.Options{}, fmt.Errorf("STILE_ADMIN_TOKEN: it needs %d or more characters", minAdminTokenLength)
	}
	publicURL, err := s.publicURL()
	if err != nil {
		return web.Options{}, err
	}
	return web.Options{PublicURL: publicURL, AdminToken: adminToken, TrustedProxies: proxies, Version: buildVersion()}, nil
}

func (s *settings) publicURL() (string, error) {
	if s.PublicURL == "" {
		return "", nil
	}
	public, err := url.Parse(strings.TrimRight(strings.TrimSpace(s.PublicURL), "/"))
	if err != nil || !outbound.IsWebAddress(public) || public.Hostname() == "" || public.RequestURI() != "/" {
		return "", errors.New("STILE_PUBLIC_URL: it must look like https://stile.example.com, with no path")
	}
	return public.Scheme + "://" + strings.ToLower(public.Host), nil
}

func (s *settings) relayTimeouts() (relay.Timeouts, error) {
	silence, err := timeoutOf("STILE_UPSTREAM_TIMEOUT", s.UpstreamTimeout)
	if err != nil {
		return relay.Timeouts{}, err
	}
	client, err := timeoutOf("STILE_CLIENT_TIMEOUT", s.ClientTimeout)
	if err != nil {
		return relay.Timeouts{}, err
	}
	return relay.Timeouts{Silence: silence, Client: client}, nil
}

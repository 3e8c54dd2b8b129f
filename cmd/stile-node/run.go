package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/netip"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"strings"

	"github.com/stile-console/stile/internal/noded"
	"github.com/stile-console/stile/internal/nodesync"
	"github.com/stile-console/stile/internal/outbound"
)

const (
	systemDataDir = "/var/lib/stile-node"
	// gcPercent trades a little time for memory, since most of the heap is users' keys and nodes are small machines.
	gcPercent = 40
)

var tokenPattern = regexp.MustCompile(`^[\w-]+$`)

type settings struct {
	URL          string `env:"STILE_NODE_URL" name:"url" help:"The console, such as https://stile.example.com."`
	Token        string `env:"STILE_NODE_TOKEN" help:"The node's token, from its page in the console."`
	DataDir      string `env:"STILE_NODE_DATA_DIR" placeholder:"DIR" help:"Where orders, unreported traffic and certificates are kept: /var/lib/stile-node for root, else ~/.local/state/stile-node."`
	AllowPrivate string `env:"STILE_NODE_ALLOW_PRIVATE" placeholder:"CIDRS" help:"Private ranges that users may reach, such as 10.0.0.0/8; none by default."`
	Listen       string `env:"STILE_NODE_LISTEN" placeholder:"IP" help:"The address that endpoints listen on; all of them by default."`
}

type runCommand struct {
	settings `embed:""`
}

func (c *runCommand) Run(ctx context.Context) error {
	config, err := c.config()
	if err != nil {
		return err
	}
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(gcPercent)
	}
	config.Log.Info("stile-node started", "version", config.Version, "data_dir", config.DataDir)
	return noded.Run(ctx, config)
}

func (s settings) config() (noded.Config, error) {
	console, err := s.console()
	if err != nil {
		return noded.Config{}, err
	}
	allowed, err := outbound.ParseNetworks(s.AllowPrivate)
	if err != nil {
		return noded.Config{}, fmt.Errorf("--allow-private: %w", err)
	}
	listen, err := netip.ParseAddr(cmp.Or(strings.Trim(s.Listen, " []"), "0.0.0.0"))
	if err != nil {
		return noded.Config{}, errors.New("--listen: it must be an IP address")
	}
	dataDir, err := s.dataDir()
	if err != nil {
		return noded.Config{}, fmt.Errorf("--data-dir: %w", err)
	}
	return noded.Config{
		Console: console,
		DataDir: dataDir,
		Listen:  listen,
		Guard:   outbound.Guard{Allow: allowed, Setting: "--allow-private"},
		Version: buildVersion(),
		Log:     slog.New(slog.NewTextHandler(os.Stderr, nil)),
	}, nil
}

func (s settings) console() (nodesync.Client, error) {
	address, err := url.Parse(strings.TrimSpace(s.URL))
	if err != nil || !outbound.IsWebAddress(address) || address.RawQuery != "" || address.Fragment != "" {
		return nodesync.Client{}, errors.New("--url: give the console's address, such as https://stile.example.com")
	}
	token := strings.TrimSpace(s.Token)
	if !tokenPattern.MatchString(token) {
		return nodesync.Client{}, errors.New("--token: give the token from the node's page in the console")
	}
	return nodesync.Client{URL: strings.TrimRight(address.String(), "/"), Token: token}, nil
}

func (s settings) dataDir() (string, error) {
	if given := strings.TrimSpace(s.DataDir); given != "" {
		return filepath.Abs(given)
	}
	if os.Geteuid() == 0 {
		return systemDataDir, nil
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "state", "stile-node"), err
}

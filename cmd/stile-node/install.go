package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/natefinch/atomic"

	"github.com/stile-console/stile/internal/noded"
	"github.com/stile-console/stile/internal/nodesync"
)

const checkTimeout = time.Minute

type installCommand struct {
	settings `embed:""`
	Root     string `default:"/" placeholder:"DIR" help:"Write the files below this folder and start nothing, as for an image."`
}

// Run can be repeated, for a new token or a new version.
func (c *installCommand) Run(ctx context.Context) error {
	onThisMachine := filepath.Clean(c.Root) == "/"
	if c.DataDir == "" {
		c.DataDir = systemDataDir
	}
	config, err := c.config()
	if err != nil {
		return err
	}
	if strings.ContainsAny(config.DataDir, "\n\r") {
		return errors.New("--data-dir: it cannot have a line break")
	}
	if onThisMachine {
		if err := checkSystemd(); err != nil {
			return err
		}
	}
	if err := checkConsole(ctx, config.Console); err != nil {
		return err
	}
	if err := c.writeFiles(config); err != nil {
		return err
	}
	if !onThisMachine {
		fmt.Println("Written below", c.Root+". On that system, run: systemctl enable --now", unitName)
		return nil
	}
	if err := startUnit(ctx); err != nil {
		return err
	}
	fmt.Println("stile-node is running, and starts with this machine. Its log: journalctl -u", unitName)
	return nil
}

func checkSystemd() error {
	if os.Geteuid() != 0 {
		return errors.New("install needs root; run it with sudo")
	}
	// systemd makes this folder when it is the system's manager.
	if _, err := os.Stat("/run/systemd/system"); err != nil {
		return errors.New("this machine does not run systemd; leave out \"install\", and run that under its own supervisor")
	}
	return nil
}

func checkConsole(ctx context.Context, console nodesync.Client) error {
	ctx, cancel := context.WithTimeout(ctx, checkTimeout)
	defer cancel()
	if _, err := console.Sync(ctx, nodesync.Request{}); err != nil {
		return fmt.Errorf("nothing was installed: %w", err)
	}
	return nil
}

func (c *installCommand) writeFiles(config noded.Config) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	binary, err := os.Open(self)
	if err != nil {
		return err
	}
	defer binary.Close()
	if err := os.MkdirAll(filepath.Join(c.Root, config.DataDir), 0o700); err != nil {
		return err
	}
	if err := c.write(binaryPath, 0o755, binary); err != nil {
		return err
	}
	if err := c.write(environmentPath, 0o600, strings.NewReader(environmentOf(config))); err != nil {
		return err
	}
	return c.write(unitPath, 0o644, strings.NewReader(unitOf(config)))
}

// write replaces a file in one step, so that a binary that is running can be replaced too.
func (c *installCommand) write(path string, mode os.FileMode, content io.Reader) error {
	path = filepath.Join(c.Root, path)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	if err := atomic.WriteFile(path, content); err != nil {
		return err
	}
	return os.Chmod(path, mode)
}

func startUnit(ctx context.Context) error {
	for _, arguments := range [][]string{{"daemon-reload"}, {"enable", unitName}, {"restart", unitName}} {
		if output, err := exec.CommandContext(ctx, "systemctl", arguments...).CombinedOutput(); err != nil {
			return fmt.Errorf("systemctl %s: %w: %s", arguments[0], err, bytes.TrimSpace(output))
		}
	}
	return nil
}

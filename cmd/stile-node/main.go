// Command stile-node runs the endpoints of one node for a Stile console.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"
	"github.com/xtls/xray-core/core"
)

// The linker sets this.
var version string

type commands struct {
	Run     runCommand       `cmd:"" default:"withargs" help:"Run every endpoint of a node. This is the default."`
	Install installCommand   `cmd:"" help:"Write and start a systemd unit that does so."`
	Version kong.VersionFlag `help:"Print the version."`
}

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "stile-node:", strings.Join(strings.Fields(err.Error()), " "))
		os.Exit(1)
	}
}

func run(arguments []string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// A second signal ends the process at once.
	context.AfterFunc(ctx, stop)
	parser, err := kong.New(&commands{},
		kong.Name("stile-node"),
		kong.Description("Runs the endpoints of one node for a Stile console. Copy the command from the node's page there."),
		kong.Vars{"version": "stile-node " + buildVersion() + " with xray-core " + core.Version()},
		kong.BindTo(ctx, (*context.Context)(nil)))
	if err != nil {
		return err
	}
	if len(arguments) == 0 && os.Getenv("STILE_NODE_URL") == "" {
		arguments = []string{"--help"}
	}
	command, err := parser.Parse(arguments)
	if err != nil {
		return withoutStrayArgument(err)
	}
	return command.Run()
}

// withoutStrayArgument keeps a token that was typed without its flag out of the log.
func withoutStrayArgument(err error) error {
	if strings.HasPrefix(err.Error(), "unexpected argument") {
		return errors.New("there is an argument that belongs to no flag; see stile-node --help")
	}
	return err
}

// buildVersion falls back on what the Go tool recorded, which is right after go install.
func buildVersion() string {
	if info, ok := debug.ReadBuildInfo(); ok && version == "" {
		return info.Main.Version
	}
	return version
}

// Command stile is the server and its command line.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/audit"
)

type commands struct {
	Settings settings `embed:""`

	Serve   serveCommand   `cmd:"" help:"Run the server."`
	Demo    demoCommand    `cmd:"" help:"Run a throwaway server with made-up data."`
	User    userCommand    `cmd:"" help:"Add a user, or let one back in."`
	Feature featureCommand `cmd:"" help:"List or switch capabilities."`
	Mode    modeCommand    `cmd:"" help:"Show or set the mode."`
	Check   checkCommand   `cmd:"" help:"Recompute balances and totals from the events, and report any difference."`
	Agent   agentCommand   `cmd:"" help:"Run a forward agent."`
	Import  importCommand  `cmd:"" help:"Import from another panel, or from a table."`
	Backup  backupCommand  `cmd:"" help:"Write the whole database to a file, with the server up or down."`
	Restore restoreCommand `cmd:"" help:"Replace the whole database with a backup. The server must be down."`
	Copy    copyCommand    `cmd:"" help:"Copy the whole database to an empty MySQL one."`
	Version versionCommand `cmd:"" help:"Print the version."`
}

func main() {
	if err := run(os.Args[1:]); err != nil {
		message := err.Error()
		if failure := fault.From(err); failure != nil && message == failure.Error() {
			message = failure.WithField()
		}
		fmt.Fprintln(os.Stderr, "stile:", strings.Join(strings.Fields(message), " "))
		os.Exit(1)
	}
}

func run(arguments []string) error {
	ctx, stop := signal.NotifyContext(audit.WithActor(context.Background(), audit.Actor{Name: "command line"}), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// A second signal ends the process at once.
	context.AfterFunc(ctx, stop)
	dropEmptyVariables()
	var line commands
	parser, err := kong.New(&line,
		kong.Name("stile"), kong.Description("A console for sharing or reselling access to AI APIs and proxy nodes."),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}), kong.BindTo(ctx, (*context.Context)(nil)), kong.Bind(&line.Settings))
	if err != nil {
		return err
	}
	if len(arguments) == 0 {
		arguments = []string{"--help"}
	}
	command, err := parser.Parse(arguments)
	if err != nil {
		return err
	}
	return command.Run()
}

// dropEmptyVariables makes STILE_X= mean the default, as it does in most compose and environment files.
func dropEmptyVariables() {
	for _, variable := range os.Environ() {
		if name, value, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "STILE_") && strings.TrimSpace(value) == "" {
			_ = os.Unsetenv(name) // The name came from the environment, so it is valid.
		}
	}
}

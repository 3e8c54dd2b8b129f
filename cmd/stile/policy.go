package main

import (
	"context"
	"fmt"
	"os"
	"text/tabwriter"

	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/feature"
)

type featureCommand struct {
	List  featureListCommand  `cmd:"" help:"List every capability with its state and source."`
	Set   featureSetCommand   `cmd:"" help:"Set a capability's state."`
	Reset featureResetCommand `cmd:"" help:"Delete every state override."`
}

type featureListCommand struct{}

func (featureListCommand) Run(ctx context.Context, s *settings) error {
	return s.withStores(ctx, func(stores *models.Stores) error {
		table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
		fmt.Fprintln(table, "KEY\tSTATE\tSOURCE\tAUDIENCE")
		for _, row := range stores.Policy.Policy().Rows {
			fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", row.Key, row.State, row.Source, row.Audience)
		}
		return table.Flush()
	})
}

type featureSetCommand struct {
	Key   string `arg:"" help:"The capability."`
	State string `arg:"" help:"enabled, coming_soon, disabled or hidden."`
}

func (c featureSetCommand) Run(ctx context.Context, s *settings) error {
	return s.withStores(ctx, func(stores *models.Stores) error {
		policy, err := stores.Policy.Apply(ctx, feature.Change{States: map[string]string{c.Key: c.State}})
		if err != nil {
			return err
		}
		row, err := policy.Find("", c.Key)
		fmt.Println(row.Key, row.State)
		return err
	})
}

type featureResetCommand struct{}

func (featureResetCommand) Run(ctx context.Context, s *settings) error {
	return s.withStores(ctx, func(stores *models.Stores) error {
		_, err := stores.Policy.RestoreDefaults(ctx, feature.Edit{})
		if err == nil {
			fmt.Println("Restored the default states.")
		}
		return err
	})
}

type modeCommand struct {
	Mode *string `arg:"" optional:"" name:"new-mode" help:"normal, maintenance or test."`
}

func (c modeCommand) Run(ctx context.Context, s *settings) error {
	return s.withStores(ctx, func(stores *models.Stores) error {
		policy, err := stores.Policy.Apply(ctx, feature.Change{Mode: c.Mode})
		if err == nil {
			fmt.Println(policy.Mode)
		}
		return err
	})
}

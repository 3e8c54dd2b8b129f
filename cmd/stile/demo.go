package main

import (
	"context"
	"fmt"
	"os"

	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/demo"
)

type demoCommand struct{}

func (demoCommand) Run(ctx context.Context, s *settings) error {
	directory, err := os.MkdirTemp("", "stile-demo-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(directory)
	s.DataDir, s.DatabaseURL, s.SecretKey, s.Env, s.Mode, s.SelfMode = directory, "", "", "dev", "test", ""
	clock := &demo.Clock{}
	return s.serve(ctx, clock.Now, func(stores *models.Stores, baseURL string) error {
		stage, err := demo.Seed(ctx, stores, clock, baseURL)
		if err != nil {
			return err
		}
		go stage.KeepDaemonAlive(ctx)
		fmt.Printf("This demo keeps nothing. Sign in at %s/login\n", baseURL)
		fmt.Printf("  as root:   %s / %s\n  as a user: %s / %s\n", stage.Root.Username, stage.Password, stage.Users[0].Username, stage.Password)
		return nil
	})
}

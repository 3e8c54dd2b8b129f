package main

import (
	"context"
	"fmt"

	"github.com/stile-console/stile/models"
)

type checkCommand struct{}

func (checkCommand) Run(ctx context.Context, s *settings) error {
	return s.withStores(ctx, func(stores *models.Stores) error {
		differences, err := stores.Check(ctx)
		if err != nil {
			return err
		}
		for _, difference := range differences {
			fmt.Println(difference)
		}
		if len(differences) > 0 {
			return fmt.Errorf("the books do not add up; differences listed: %d", len(differences))
		}
		fmt.Println("The books add up: balances, statements, running totals, windows and rollups agree with the events, and so do orders and paid terms with the statements.")
		return nil
	})
}

package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/account"
)

type userCommand struct {
	Add   userAddCommand   `cmd:"" help:"Add a user."`
	Reset userResetCommand `cmd:"" help:"Set a new password, clear two-factor and end the user's sessions."`
}

type passwordChoice struct {
	Name          string `arg:"" help:"The username."`
	PasswordStdin bool   `help:"Read the password from standard input. Without this, one is generated and printed."`
}

// apply finds the password, hands it to set, and prints it if it was generated.
func (p passwordChoice) apply(set func(password string) error) error {
	if p.PasswordStdin {
		line, err := bufio.NewReader(io.LimitReader(os.Stdin, 4096)).ReadString('\n')
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		return set(strings.TrimRight(strings.TrimPrefix(line, "\ufeff"), "\r\n"))
	}
	password := secret.Token()[:20]
	if err := set(password); err != nil {
		return err
	}
	fmt.Println("Password:", password)
	return nil
}

type userAddCommand struct {
	Choice passwordChoice `embed:""`
	Root   bool           `help:"Make them root."`
}

func (c userAddCommand) Run(ctx context.Context, s *settings) error {
	role := account.RoleUser
	if c.Root {
		role = account.RoleRoot
	}
	return s.withStores(ctx, func(stores *models.Stores) error {
		return c.Choice.apply(func(password string) error {
			user, err := stores.Accounts.Create(ctx, account.Input{Username: &c.Choice.Name, Password: &password, Role: &role})
			if err == nil {
				fmt.Printf("Added %s as %s.\n", user.Username, user.Role)
			}
			return err
		})
	})
}

type userResetCommand struct {
	Choice passwordChoice `embed:""`
}

func (c userResetCommand) Run(ctx context.Context, s *settings) error {
	return s.withStores(ctx, func(stores *models.Stores) error {
		user, err := stores.Accounts.ByName(ctx, c.Choice.Name)
		if fault.Is(err, fault.CodeNotFound) {
			return fmt.Errorf("there is no user named %q", c.Choice.Name)
		} else if err != nil {
			return err
		}
		return c.Choice.apply(func(password string) error {
			err := stores.Accounts.Rescue(ctx, user.ID, password)
			if err == nil {
				fmt.Printf("Reset %s, who is %s.\n", user.Username, user.Status)
			}
			return err
		})
	})
}

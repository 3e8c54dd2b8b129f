package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/backup"
	"github.com/stile-console/stile/models/db"
)

// withExistingDatabase needs no secret key, and refuses to make a database where there is none.
func (s *settings) withExistingDatabase(ctx context.Context, work func(d *db.DB) error) error {
	if _, err := os.Stat(s.databasePath()); err != nil && s.DatabaseURL == "" {
		return named("STILE_DATA_DIR", err)
	}
	d, err := s.openDatabase(ctx, nil)
	if err != nil {
		return err
	}
	return errors.Join(work(d), d.Close())
}

func (s *settings) keyPlace() string {
	if s.SecretKey != "" {
		return "STILE_SECRET_KEY"
	}
	return s.keyPath()
}

type backupCommand struct {
	File string `arg:"" help:"The file to write. It must not exist."`
}

func (c backupCommand) Run(ctx context.Context, s *settings) error {
	return s.withExistingDatabase(ctx, func(d *db.DB) error {
		if err := backup.Write(ctx, d, c.File, newProgress().show); err != nil {
			return err
		}
		fmt.Printf("Wrote %s. It is of no use without the secret key, so keep that too (%s).\n", c.File, s.keyPlace())
		return nil
	})
}

type restoreCommand struct {
	File string `arg:"" help:"A file that stile backup wrote, on either engine."`
}

func (c restoreCommand) Run(ctx context.Context, s *settings) error {
	release, err := s.claimDataDir()
	if err != nil {
		return err
	}
	defer release()
	var box *secret.Box
	key, err := s.storedKey()
	if err == nil {
		box, err = secret.NewBox(key)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return named("STILE_SECRET_KEY", err)
	}
	err = backup.Restore(ctx, c.File, db.Config{URL: s.DatabaseURL, Path: s.databasePath()}, box, newProgress().show)
	if errors.Is(err, secret.ErrWrongKey) {
		return fmt.Errorf("nothing was restored: the backup was made with another secret key than the one in %s", s.keyPlace())
	} else if err != nil {
		return fmt.Errorf("nothing was restored: %w", err)
	}
	fmt.Printf("Restored %s.\n", c.File)
	if box == nil {
		fmt.Printf("Before you start, set STILE_SECRET_KEY to the backup's secret key, or put it in %s.\n", s.keyPath())
	}
	return nil
}

type copyCommand struct {
	To string `required:"" placeholder:"DATABASE_URL" help:"An empty MySQL database."`
}

func (c copyCommand) Run(ctx context.Context, s *settings) error {
	return s.withExistingDatabase(ctx, func(d *db.DB) error {
		if err := backup.CopyTo(ctx, d, c.To, newProgress().show); err != nil {
			return named("--to", err)
		}
		fmt.Printf("Copied. Start with STILE_DATABASE_URL set to the target, and STILE_SECRET_KEY to the same secret key (%s).\n", s.keyPlace())
		return nil
	})
}

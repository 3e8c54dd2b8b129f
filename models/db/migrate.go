package db

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/pressly/goose/v3"

	"github.com/stile-console/stile/migrations"
)

// migrationLock is per database: MySQL's named locks are shared by the whole server.
const migrationLock = "CONCAT('stile:', LEFT(DATABASE(), 58))"

func (d *DB) migrate(ctx context.Context) error {
	dialect := goose.DialectSQLite3
	if d.Engine == MySQL {
		dialect = goose.DialectMySQL
		release, err := d.holdMigrationLock(ctx)
		if err != nil {
			return err
		}
		defer release()
	}
	files, err := fs.Sub(migrations.Files, string(d.Engine))
	if err != nil {
		return err
	}
	provider, err := goose.NewProvider(dialect, d.Writers, files, goose.WithDisableGlobalRegistry(true))
	if err != nil {
		return err
	}
	stored, known, err := provider.GetVersions(ctx)
	if err != nil {
		return fmt.Errorf("read the schema version: %w", err)
	}
	if stored > known {
		return fmt.Errorf("the database has schema version %d and this Stile knows only %d: run a newer Stile", stored, known)
	}
	if _, err := provider.Up(ctx); err != nil {
		return fmt.Errorf("migrate the database: %w", err)
	}
	return nil
}

// holdMigrationLock keeps two replicas from migrating at once.
func (d *DB) holdMigrationLock(ctx context.Context) (release func(), err error) {
	connection, err := d.Readers.Conn(ctx)
	if err != nil {
		return nil, err
	}
	var held bool
	if err := connection.QueryRowContext(ctx, "SELECT GET_LOCK("+migrationLock+", 300)").Scan(&held); err != nil || !held {
		return nil, errors.Join(errors.New("another process is still migrating the database"), err, connection.Close())
	}
	return func() {
		// If this fails the connection is gone, and the lock with it.
		_, _ = connection.ExecContext(context.WithoutCancel(ctx), "DO RELEASE_LOCK("+migrationLock+")")
		_ = connection.Close()
	}, nil
}

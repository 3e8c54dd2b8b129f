// Package backup saves, restores and moves a whole database. A backup is a SQLite file, whichever engine it came from.
package backup

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/site"
)

// Progress is told how many of a table's rows are done.
type Progress func(table string, done, total int64)

// Write saves one consistent state of a database that may be in use. The file appears whole or not at all.
func Write(ctx context.Context, from *db.DB, path string, progress Progress) error {
	if _, err := os.Lstat(path); err == nil {
		return fmt.Errorf("%s exists already, and is not overwritten", path)
	}
	return withDraft(filepath.Dir(path), func(draft string) error {
		var err error
		if from.Engine == db.SQLite {
			_, err = from.Writers.ExecContext(ctx, "VACUUM INTO ?", draft)
		} else {
			err = with(ctx, db.Open, db.Config{Path: draft}, func(to *db.DB) error { return Rows(ctx, from, to, progress) })
		}
		if err != nil {
			return err
		}
		return moveDurably(draft, path)
	})
}

// Restore replaces a database that nothing is using. It checks the backup first, against the secret key too if there is one.
func Restore(ctx context.Context, path string, target db.Config, box *secret.Box, progress Progress) error {
	directory := filepath.Dir(target.Path)
	if target.URL != "" {
		directory = ""
	}
	// The work is done on a copy, because an older backup is migrated and the file itself must stay as it is.
	return withDraft(directory, func(draft string) error {
		size, err := copyDatabase(path, draft)
		if err != nil {
			return err
		}
		err = with(ctx, db.Connect, db.Config{Path: draft}, func(d *db.DB) error { return checkWhole(ctx, d, size) })
		if err != nil {
			return fmt.Errorf("%s is not a whole Stile backup: %w", path, err)
		}
		err = with(ctx, db.Open, db.Config{Path: draft}, func(from *db.DB) error {
			if box != nil {
				if err := site.CheckKey(ctx, from, box); err != nil {
					return err
				}
			}
			if target.URL == "" {
				return nil
			}
			return intoMySQL(ctx, target.URL, func(to *db.DB) error { return Rows(ctx, from, to, progress) })
		})
		if err != nil || target.URL != "" {
			return err
		}
		return replaceSQLite(draft, target.Path)
	})
}

// CopyTo copies a database into a MySQL one that has no users.
func CopyTo(ctx context.Context, from *db.DB, url string, progress Progress) error {
	if _, err := db.ParseMySQL(url); err != nil {
		return err
	}
	return intoMySQL(ctx, url, func(to *db.DB) error {
		var kept int64
		if err := to.Read(ctx).Raw("SELECT (SELECT COUNT(*) FROM users) + (SELECT COUNT(*) FROM audit_events)").Scan(&kept).Error; err != nil {
			return err
		}
		if kept > 0 {
			return errors.New("the target is not empty, and is not overwritten")
		}
		return Rows(ctx, from, to, progress)
	})
}

func intoMySQL(ctx context.Context, url string, work func(to *db.DB) error) error {
	// Connect opens one connection, so any other on this database is someone else's.
	err := with(ctx, db.Connect, db.Config{URL: url}, func(d *db.DB) error {
		var others int
		err := d.Writers.QueryRowContext(ctx, "SELECT COUNT(*) FROM information_schema.processlist WHERE db = DATABASE() AND id <> CONNECTION_ID()").Scan(&others)
		if err == nil && others > 0 {
			err = errors.New("a server or another client is using the database: stop it first")
		}
		return err
	})
	if err != nil {
		return err
	}
	return with(ctx, db.Open, db.Config{URL: url}, work)
}

// checkWhole takes the size of the file too, since SQLite reads a page that was cut short as if it ended in zeros.
func checkWhole(ctx context.Context, d *db.DB, size int64) error {
	tables, err := d.Tables(ctx)
	if err != nil {
		return err
	}
	if !slices.Contains(tables, "app_settings") || !slices.Contains(tables, "policy_versions") {
		return errors.New("it lacks Stile's tables")
	}
	var pageSize int64
	if err := d.Readers.QueryRowContext(ctx, "PRAGMA page_size").Scan(&pageSize); err != nil {
		return err
	}
	if size%pageSize != 0 {
		return errors.New("it was cut short")
	}
	var verdict string
	if err := d.Readers.QueryRowContext(ctx, "PRAGMA integrity_check(1)").Scan(&verdict); err != nil {
		return err
	}
	if verdict != "ok" {
		return errors.New(verdict)
	}
	return nil
}

// copyDatabase gives the size of the main file. A database that was not closed has its newest rows in a log beside it.
func copyDatabase(from, to string) (size int64, err error) {
	size, err = copyFile(from, to)
	if err != nil {
		return 0, err
	}
	if _, err := copyFile(from+"-wal", to+"-wal"); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return 0, err
	}
	return size, nil
}

// replaceSQLite keeps the old files beside the new one, even if they no longer open.
func replaceSQLite(draft, path string) error {
	for _, suffix := range []string{"", "-wal", "-shm"} {
		aside := path + ".before-restore" + suffix
		for _, err := range []error{os.Remove(aside), os.Rename(path+suffix, aside)} {
			if err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return moveDurably(draft, path)
}

func with(ctx context.Context, open func(context.Context, db.Config) (*db.DB, error), config db.Config, work func(d *db.DB) error) error {
	d, err := open(ctx, config)
	if err != nil {
		return err
	}
	return errors.Join(work(d), d.Close())
}

// withDraft gives an empty file that only its owner can read, and removes what is left of it afterwards.
func withDraft(parent string, work func(draft string) error) error {
	directory, err := os.MkdirTemp(parent, ".stile-draft-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(directory)
	draft := filepath.Join(directory, "stile.db")
	if err := os.WriteFile(draft, nil, 0o600); err != nil {
		return err
	}
	return work(draft)
}

func copyFile(from, to string) (size int64, err error) {
	source, err := os.Open(from)
	if err != nil {
		return 0, err
	}
	defer source.Close()
	target, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE, 0o600)
	if err != nil {
		return 0, err
	}
	size, err = io.Copy(target, source)
	return size, errors.Join(err, target.Close())
}

func moveDurably(from, to string) error {
	file, err := os.OpenFile(from, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	if err := errors.Join(file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(from, to)
}

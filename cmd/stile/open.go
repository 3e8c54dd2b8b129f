package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"

	"github.com/stile-console/stile/internal/clock"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/site"
)

func (s *settings) keyPath() string { return filepath.Join(s.DataDir, "secret.key") }

func (s *settings) databasePath() string { return filepath.Join(s.DataDir, "stile.db") }

func (s *settings) openDatabase(ctx context.Context, now clock.Clock) (*db.DB, error) {
	log, err := s.logger()
	if err != nil {
		return nil, err
	}
	if s.DatabaseURL != "" {
		d, err := db.Open(ctx, db.Config{URL: s.DatabaseURL, Log: log, Clock: now})
		return d, named("STILE_DATABASE_URL", err)
	}
	d, err := db.Open(ctx, db.Config{Path: s.databasePath(), Log: log, Clock: now})
	return d, named("STILE_DATA_DIR", err)
}

// open gives the stores. The caller closes their database.
func (s *settings) open(ctx context.Context, config models.Config, now clock.Clock) (*models.Stores, error) {
	if s.DatabaseURL != "" && s.SecretKey == "" {
		return nil, errors.New("STILE_SECRET_KEY: it is required with MySQL, and must be the same on every replica")
	}
	// A command and a server that start together must not both migrate, or each generate a secret key.
	release, err := s.lockDataDir("open.lock", func(lock *flock.Flock) error { return lock.Lock() })
	if err != nil {
		return nil, err
	}
	defer release()
	d, err := s.openDatabase(ctx, now)
	if err != nil {
		return nil, err
	}
	if config.Box, err = s.openBox(ctx, d); err != nil {
		return nil, errors.Join(named("STILE_SECRET_KEY", err), d.Close())
	}
	stores, err := models.Open(ctx, d, config)
	if err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return stores, nil
}

// withStores runs a command on the database, whether a server is up or not.
func (s *settings) withStores(ctx context.Context, work func(stores *models.Stores) error) error {
	config, err := s.modelConfig()
	if err != nil {
		return err
	}
	config.Baseline.Offline = true
	stores, err := s.open(ctx, config, nil)
	if err != nil {
		return err
	}
	return errors.Join(work(stores), stores.DB.Close())
}

func (s *settings) openBox(ctx context.Context, d *db.DB) (*secret.Box, error) {
	key, err := s.storedKey()
	if errors.Is(err, fs.ErrNotExist) {
		if tied, err := site.HasKey(ctx, d); err != nil || tied {
			return nil, cmp.Or(err, fmt.Errorf("the database was made with a secret key: set it, or put it back in %s", s.keyPath()))
		}
		key = secret.Token() + secret.Token()
		err = os.WriteFile(s.keyPath(), []byte(key+"\n"), 0o600)
	}
	if err != nil {
		return nil, err
	}
	box, err := secret.NewBox(key)
	if err != nil {
		return nil, err
	}
	if err = site.CheckKey(ctx, d, box); errors.Is(err, secret.ErrWrongKey) {
		err = errors.New("this is not the secret key that the database was made with")
	}
	return box, err
}

func (s *settings) storedKey() (string, error) {
	if s.SecretKey != "" {
		return strings.TrimSpace(s.SecretKey), nil
	}
	data, err := os.ReadFile(s.keyPath())
	return strings.TrimSpace(string(data)), err
}

// claimDataDir keeps a second server, or a restore, away from a SQLite file that a server has open.
func (s *settings) claimDataDir() (release func(), err error) {
	return s.lockDataDir("stile.lock", func(lock *flock.Flock) error {
		held, err := lock.TryLock()
		if err == nil && !held {
			err = fmt.Errorf("a server is running on %s: stop it first (replicas need MySQL)", s.DataDir)
		}
		return err
	})
}

// lockDataDir makes the folder and locks a file in it. MySQL has no use for either.
func (s *settings) lockDataDir(name string, take func(lock *flock.Flock) error) (release func(), err error) {
	if s.DatabaseURL != "" {
		return func() {}, nil
	}
	lock := flock.New(filepath.Join(s.DataDir, name))
	if err = os.MkdirAll(s.DataDir, 0o700); err == nil {
		err = take(lock)
	}
	// The lock goes with the process if unlocking fails.
	return func() { _ = lock.Unlock() }, named("STILE_DATA_DIR", err)
}

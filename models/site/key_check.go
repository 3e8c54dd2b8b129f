package site

import (
	"context"

	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/db"
)

const keyCheckName = "secret_key_check"

// HasKey reports a database that is already tied to a secret key.
func HasKey(ctx context.Context, d *db.DB) (bool, error) {
	rows, err := db.ReadSettings(d.Read(ctx))
	return rows[keyCheckName] != "", err
}

// CheckKey ties a new database to the secret key, and fails with secret.ErrWrongKey if it is tied to another.
func CheckKey(ctx context.Context, d *db.DB, box *secret.Box) error {
	return d.Write(ctx, func(tx *db.Tx) error {
		if err := tx.LockName(keyCheckName); err != nil {
			return err
		}
		rows, err := db.ReadSettings(tx.DB)
		if err != nil {
			return err
		}
		if rows[keyCheckName] == "" {
			return tx.WriteSettings(nil, map[string]string{keyCheckName: string(box.Seal("stile"))})
		}
		_, err = box.Open(secret.Sealed(rows[keyCheckName]))
		return err
	})
}

package access

import (
	"context"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
)

// ErrMoved refuses an Apply made from an outdated matrix.
var ErrMoved = fault.Conflict(
	"This user's access changed in the meantime, so nothing was applied. Look it over and apply again.")

// Apply is the hard cut: afterwards the user has exactly the ticked cells. It gives the new matrix.
// A version, if there is one, must still be the matrix's.
func (s *Store) Apply(ctx context.Context, userID int64, ticks []Tick, version *string) (Matrix, error) {
	return changelog.Make(ctx, s.db, userID, func(tx *db.Tx) (Matrix, error) {
		if err := account.Exists(tx.DB, userID); err != nil {
			return Matrix{}, err
		}
		catalog, err := node.ReadCatalog(tx.DB)
		if err != nil {
			return Matrix{}, err
		}
		before, err := readMatrix(tx.DB, userID, catalog, tx.Now)
		if err != nil {
			return Matrix{}, err
		}
		if version != nil && *version != before.Version() {
			return Matrix{}, ErrMoved
		}
		selection, err := before.Select(ticks)
		if err != nil {
			return Matrix{}, err
		}
		rows := newCut(before, selection)
		if err := rows.write(tx); err != nil {
			return Matrix{}, err
		}
		tx.AfterCommit(func() {
			s.db.Log.Info("node grants applied",
				"user_id", userID, "added", rows.Added, "removed", rows.Removed, "excluded", rows.Excluded)
		})
		if err := audit.Record(tx, "user.apply_grants", userID, nil, rows.Outcome); err != nil {
			return Matrix{}, err
		}
		return readMatrix(tx.DB, userID, catalog, tx.Now)
	})
}

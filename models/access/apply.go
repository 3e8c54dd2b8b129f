package access

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
)

// ErrMoved refuses an Apply made from an outdated matrix.
var ErrMoved = fault.Conflict("This user's access changed in the meantime, so nothing was applied. Look it over and apply again.")

// Outcome names the cells that an Apply changed.
type Outcome struct {
	Added    []string `json:"added"`
	Removed  []string `json:"removed"`
	Excluded []string `json:"excluded"`
}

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
		read := func() (Matrix, error) {
			holdings, err := readHoldingsOf(tx.DB, userID, scope{})
			if err != nil {
				return Matrix{}, err
			}
			return holdings.matrix(catalog, tx.Now), nil
		}
		before, err := read()
		if err != nil {
			return before, err
		}
		if version != nil && *version != before.Version() {
			return before, ErrMoved
		}
		selection, err := before.Select(ticks)
		if err != nil {
			return before, err
		}
		plan := planCut(before, selection)
		if err := plan.write(tx); err != nil {
			return before, err
		}
		tx.AfterCommit(func() {
			s.db.Log.Info("node grants applied", "user_id", userID, "added", plan.Added, "removed", plan.Removed, "excluded", plan.Excluded)
		})
		if err := audit.Record(tx, "user.apply_grants", userID, nil, plan.Outcome); err != nil {
			return before, err
		}
		return read()
	})
}

// cut is the rows that an Apply leaves.
type cut struct {
	Outcome
	userID     int64
	dropped    []int64
	granted    []Entitlement
	exclusions []exclusion
	choices    []cellChoice
}

func planCut(matrix Matrix, selection Selection) cut {
	holdings := matrix.Holdings
	c := cut{userID: holdings.UserID, Outcome: Outcome{Added: namesOf(selection.Added), Removed: namesOf(selection.Removed), Excluded: []string{}}}
	kept := map[int64]bool{}
	masks := map[exclusion]bool{}
	for mask := range holdings.exclusions {
		if _, ticked := selection.chosen[mask.CellKey]; !ticked {
			masks[mask] = true
		}
	}
	for _, cell := range matrix.Cells() {
		if chosen, ticked := selection.Chosen(cell); ticked {
			c.tick(chosen, matrix, kept)
		} else {
			c.untick(cell, masks)
		}
	}
	c.exclusions = slices.Collect(maps.Keys(masks))
	for resource, list := range holdings.held {
		for _, one := range list {
			if resource.ResourceType == ResourceNode && one.isOwnDirect() && !kept[one.ID] {
				c.dropped = append(c.dropped, one.ID)
			}
		}
	}
	return c
}

// tick leaves a cell one plain direct grant unless only an inherited source gives it.
func (c *cut) tick(cell Cell, matrix Matrix, kept map[int64]bool) {
	if cell.Note != "" || cell.Endpoint.ID != cell.Endpoints[0].ID {
		c.choices = append(c.choices, cellChoice{UserID: c.userID, CellKey: cell.CellKey, EndpointID: &cell.Endpoint.ID, Note: cell.Note})
	}
	resource, direct := OnNode(cell.NodeID, cell.Protocol), cell.direct()
	unmasked := Holdings{UserID: c.userID, held: matrix.Holdings.held}
	if len(direct) == 0 && unmasked.Sources(resource, matrix.Now).Allowed() {
		return
	}
	expiry := lastExpiry(direct)
	for _, source := range direct {
		if source.Resource == resource && source.Metadata.Label() == "" && sameExpiry(source.ExpiresAt, expiry) {
			kept[source.ID] = true
			return
		}
	}
	c.granted = append(c.granted, Entitlement{
		Subject: OfUser(c.userID), Resource: resource, SourceType: FromDirect, Status: Active, ExpiresAt: expiry, Version: 1, CreatedAt: matrix.Now,
	})
}

// untick masks what could give the cell now. A suspended team's entitlement counts, or resuming the team would undo the cut.
func (c *cut) untick(cell Cell, masks map[exclusion]bool) {
	inherited := cell.Sources.With(Gives, TeamIsStopped).keep(func(source Source) bool { return !source.isOwnDirect() })
	for _, source := range inherited {
		masks[exclusion{UserID: c.userID, EntitlementID: source.ID, CellKey: cell.CellKey}] = true
	}
	if len(inherited) > 0 {
		c.Excluded = append(c.Excluded, cell.Name())
	}
}

func (c *cut) write(tx *db.Tx) error {
	return run(
		func() error { return deleteEntitlements(tx, c.dropped) },
		func() error { return tx.Where("user_id = ?", c.userID).Delete(&exclusion{}).Error },
		func() error { return tx.Where("user_id = ?", c.userID).Delete(&cellChoice{}).Error },
		func() error { return db.Insert(tx, c.granted) },
		func() error { return db.Insert(tx, c.exclusions) },
		func() error { return db.Insert(tx, c.choices) },
	)
}

func namesOf(cells []Cell) []string {
	names := make([]string, len(cells))
	for i, cell := range cells {
		names[i] = cell.Name()
	}
	return names
}

func sameExpiry(a, b *time.Time) bool {
	if a == nil || b == nil {
		return a == b
	}
	return a.Equal(*b)
}

package access

import (
	"maps"
	"slices"
	"time"

	"github.com/stile-console/stile/models/db"
)

// Outcome names the cells that an Apply changed.
type Outcome struct {
	Added    []string `json:"added"`
	Removed  []string `json:"removed"`
	Excluded []string `json:"excluded"`
}

// cut is the rows that an Apply leaves.
type cut struct {
	Outcome
	before Matrix
	userID int64
	// kept has the direct grants that stay as they are.
	kept       map[int64]bool
	granted    []Entitlement
	exclusions map[exclusion]bool
	choices    []cellChoice
}

func newCut(before Matrix, selection Selection) *cut {
	c := &cut{
		Outcome:    Outcome{Added: namesOf(selection.Added), Removed: namesOf(selection.Removed), Excluded: []string{}},
		before:     before,
		userID:     before.Holdings.UserID,
		kept:       map[int64]bool{},
		exclusions: map[exclusion]bool{},
	}
	for old := range before.Holdings.exclusions {
		if _, ticked := selection.chosen[old.CellKey]; !ticked {
			c.exclusions[old] = true
		}
	}
	for _, cell := range before.Cells() {
		if chosen, ticked := selection.Chosen(cell); ticked {
			c.tick(chosen)
		} else {
			c.untick(cell)
		}
	}
	return c
}

// tick leaves a cell one plain direct grant unless only an inherited source gives it.
func (c *cut) tick(cell Cell) {
	if cell.Note != "" || cell.Endpoint.ID != cell.Endpoints[0].ID {
		choice := cellChoice{UserID: c.userID, CellKey: cell.CellKey, EndpointID: &cell.Endpoint.ID, Note: cell.Note}
		c.choices = append(c.choices, choice)
	}
	resource := OnNode(cell.NodeID, cell.Protocol)
	direct := cell.direct()
	withoutExclusions := Holdings{UserID: c.userID, held: c.before.Holdings.held}
	if len(direct) == 0 && withoutExclusions.Sources(resource, c.before.Now).Allowed() {
		return
	}
	expiry := direct.ExpiresAt()
	for _, source := range direct {
		if source.Resource == resource && source.Metadata.Label() == "" && sameExpiry(source.ExpiresAt, expiry) {
			c.kept[source.ID] = true
			return
		}
	}
	c.granted = append(c.granted, Entitlement{
		Subject: OfUser(c.userID), Resource: resource, SourceType: FromDirect,
		Status: Active, ExpiresAt: expiry, Version: 1, CreatedAt: c.before.Now,
	})
}

// untick excludes what could give the cell now.
// A suspended team's entitlement counts, or resuming the team would undo the cut.
func (c *cut) untick(cell Cell) {
	inherited := cell.Sources.With(Gives, TeamIsStopped).keep(func(source Source) bool { return !source.isOwnDirect() })
	for _, source := range inherited {
		c.exclusions[exclusion{UserID: c.userID, EntitlementID: source.ID, CellKey: cell.CellKey}] = true
	}
	if len(inherited) > 0 {
		c.Excluded = append(c.Excluded, cell.Name())
	}
}

// dropped lists the user's direct grants of nodes that are not kept.
func (c *cut) dropped() []int64 {
	var ids []int64
	for resource, list := range c.before.Holdings.held {
		for _, one := range list {
			if resource.ResourceType == ResourceNode && one.isOwnDirect() && !c.kept[one.ID] {
				ids = append(ids, one.ID)
			}
		}
	}
	return ids
}

func (c *cut) write(tx *db.Tx) error {
	if err := Replace(tx, c.dropped(), c.granted); err != nil {
		return err
	}
	if err := tx.Where("user_id = ?", c.userID).Delete(&exclusion{}).Error; err != nil {
		return err
	}
	if err := db.Insert(tx, slices.Collect(maps.Keys(c.exclusions))); err != nil {
		return err
	}
	if err := tx.Where("user_id = ?", c.userID).Delete(&cellChoice{}).Error; err != nil {
		return err
	}
	return db.Insert(tx, c.choices)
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

package access

import (
	"context"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/team"
)

// exclusion masks one inherited entitlement, for one user and one cell.
type exclusion struct {
	UserID, EntitlementID int64
	CellKey
}

// cellChoice is the endpoint and the name picked for a cell. It grants nothing.
type cellChoice struct {
	UserID int64
	CellKey
	EndpointID *int64
	Note       string
}

// scope narrows a reading. Empty fields match all.
type scope struct {
	userIDs      []int64
	resourceType ResourceType
	resourceID   int64
	// bare reads only what decides access, and nothing that explains it.
	bare bool
}

func (s scope) entitlements(query *gorm.DB) *gorm.DB {
	if s.bare {
		query = query.Select("id, subject_type, subject_id, resource_type, resource_id, resource_key, status, expires_at")
	} else {
		query = withNames(query)
	}
	query = db.Filter(query, "resource_type", s.resourceType)
	return db.Filter(query, "resource_id", s.resourceID)
}

// readHoldings reads what users hold, in a fixed number of queries.
// Both directions of the resolver use it, so they cannot disagree.
func readHoldings(query *gorm.DB, s scope) (holdingsByUser, error) {
	own, err := db.All[Entitlement](RowsOfUsers(s.entitlements(query), s.userIDs))
	if err != nil {
		return nil, err
	}
	shared, err := db.All[Entitlement](RowsOfTheirTeams(s.entitlements(query), s.userIDs))
	if err != nil {
		return nil, err
	}
	memberships, err := team.Memberships(query, s.userIDs)
	if err != nil {
		return nil, err
	}
	all := holdingsByUser{}
	for i := range own {
		all.of(own[i].SubjectID).add(held{Entitlement: &own[i]})
	}
	byTeam := map[int64][]*Entitlement{}
	for i := range shared {
		byTeam[shared[i].SubjectID] = append(byTeam[shared[i].SubjectID], &shared[i])
	}
	for _, member := range memberships {
		for _, entitlement := range byTeam[member.TeamID] {
			all.of(member.UserID).add(held{Entitlement: entitlement, suspended: !member.Gives()})
		}
	}
	if s.resourceType != "" && s.resourceType != ResourceNode {
		return all, nil
	}
	return all, all.readCells(query, s)
}

func readHoldingsOf(query *gorm.DB, userID int64, s scope) (*Holdings, error) {
	s.userIDs = []int64{userID}
	all, err := readHoldings(query, s)
	if err != nil {
		return nil, err
	}
	return all.of(userID), nil
}

type holdingsByUser map[int64]*Holdings

func (all holdingsByUser) of(userID int64) *Holdings {
	if all[userID] == nil {
		all[userID] = &Holdings{UserID: userID, held: map[Resource][]held{}}
	}
	return all[userID]
}

func (all holdingsByUser) readCells(query *gorm.DB, s scope) error {
	exclusions, err := db.All[exclusion](s.cells(query))
	if err != nil {
		return err
	}
	for _, row := range exclusions {
		holdings := all.of(row.UserID)
		if holdings.exclusions == nil {
			holdings.exclusions = map[exclusion]bool{}
		}
		holdings.exclusions[row] = true
	}
	choices, err := db.All[cellChoice](s.cells(query))
	if err != nil {
		return err
	}
	for _, row := range choices {
		holdings := all.of(row.UserID)
		if holdings.choices == nil {
			holdings.choices = map[CellKey]cellChoice{}
		}
		holdings.choices[row.CellKey] = row
	}
	return nil
}

func (s scope) cells(query *gorm.DB) *gorm.DB {
	query = db.Among(query, "user_id", s.userIDs)
	return db.Filter(query, "node_id", s.resourceID)
}

func (s *Store) loadFeatures(ctx context.Context, userID int64) (*Holdings, error) {
	return readHoldingsOf(s.db.Read(ctx), userID, scope{resourceType: ResourceFeature})
}

package access

import (
	"context"
	"slices"

	"gorm.io/gorm"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/team"
)

const namesShown = 8

// Impact says whom a deletion affects: how many, and the first few by name.
type Impact struct {
	Count int
	Names []string
}

// ImpactOn counts the users who have a node, a cell or an agent now.
func (s *Store) ImpactOn(ctx context.Context, resource Resource) (Impact, error) {
	return s.impactOn(ctx, resource, func(holdings *Holdings, catalog *node.Catalog) bool {
		return holdings.HasAccess(catalog, resource, s.db.Now())
	})
}

// ImpactOfEndpoint counts the users who have an endpoint now.
func (s *Store) ImpactOfEndpoint(ctx context.Context, endpoint node.Endpoint) (Impact, error) {
	return s.impactOn(ctx, OnNode(endpoint.NodeID, ""), func(holdings *Holdings, catalog *node.Catalog) bool {
		return holdings.HasEndpoint(catalog, endpoint, s.db.Now())
	})
}

func (s *Store) impactOn(ctx context.Context, resource Resource, affected func(*Holdings, *node.Catalog) bool) (Impact, error) {
	all, err := s.HoldingsOn(ctx, resource, nil)
	if err != nil {
		return Impact{}, err
	}
	catalog, err := s.nodes.Catalog(ctx)
	if err != nil {
		return Impact{}, err
	}
	var ids []int64
	for id, holdings := range all {
		if affected(holdings, catalog) {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	impact := Impact{Count: len(ids)}
	shown := ids[:min(len(ids), namesShown)]
	err = s.db.Read(ctx).Table("users").Where("id IN ?", shown).Order("id").Pluck("username", &impact.Names).Error
	return impact, err
}

// ImpactOfTeam counts a team's members.
func (s *Store) ImpactOfTeam(ctx context.Context, id int64) (Impact, error) {
	return ImpactOf(team.MembersOf(s.db.Read(ctx), id), team.MemberNameSQL)
}

// ImpactOf counts the rows that a query finds, and names the first few by an SQL expression.
func ImpactOf(rows *gorm.DB, nameSQL string) (Impact, error) {
	rows = rows.Session(&gorm.Session{})
	var count int64
	if err := rows.Count(&count).Error; err != nil {
		return Impact{}, err
	}
	impact := Impact{Count: int(count)}
	err := rows.Select(nameSQL).Order("id").Limit(namesShown).Scan(&impact.Names).Error
	return impact, err
}

// AnyoneHasEntry reports whether a valid entitlement names a cell that has an endpoint. It is for the first-run checklist.
func (s *Store) AnyoneHasEntry(ctx context.Context) (bool, error) {
	query := InStatus(s.db.Read(ctx).Select("id"), Active, s.db.Now()).Where(`resource_type = ? AND EXISTS
		(SELECT 1 FROM endpoints WHERE node_id = resource_id AND (resource_key = '' OR resource_key = protocol))`, ResourceNode)
	return db.Exists[Entitlement](query)
}

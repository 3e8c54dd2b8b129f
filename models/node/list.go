package node

import (
	"context"

	"github.com/stile-console/stile/models/db"
)

// List reads a page of the nodes whose name or host contains a text, in the order of subscriptions.
func (s *Store) List(ctx context.Context, search string, paging db.Paging) (db.Page[Node], error) {
	return s.list(ctx, search, paging, nodeOrder, "id > ?")
}

// ListNewestFirst is List with the newest first among nodes of one sort order, as in every list of the API.
func (s *Store) ListNewestFirst(ctx context.Context, search string, paging db.Paging) (db.Page[Node], error) {
	return s.list(ctx, search, paging, "sort_order, id DESC", "id < ?")
}

func (s *Store) list(ctx context.Context, search string, paging db.Paging, order, later string) (db.Page[Node], error) {
	query := db.Search(s.db.Read(ctx), search, "name", "host")
	if paging.BeforeID > 0 {
		catalog, err := s.Catalog(ctx)
		if err != nil {
			return db.Page[Node]{}, err
		}
		// A node that was deleted since the last page is taken to have had the default order.
		last, _ := catalog.Node(paging.BeforeID)
		after := "(sort_order > ? OR sort_order = ? AND " + later + ")"
		query = query.Where(after, last.SortOrder, last.SortOrder, paging.BeforeID)
	}
	return db.List(query.Order(order), db.Paging{Limit: paging.Limit}, func(node Node) int64 { return node.ID })
}

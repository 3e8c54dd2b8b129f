package channel

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/stile-console/stile/internal/outbound"
	"github.com/stile-console/stile/internal/secret"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

const (
	topic db.Topic = "channels"
	// routingLock guards the lists of ids in groups and routes, which no foreign key can.
	routingLock = "channel-routing"
)

// Store holds the channels, groups and routes.
type Store struct {
	db         *db.DB
	box        *secret.Box
	guard      outbound.Guard
	inTestMode func() bool
	alwaysEcho atomic.Bool
	catalog    *db.Snapshot[*Catalog]
}

// NewStore makes the store.
func NewStore(d *db.DB, box *secret.Box, guard outbound.Guard, inTestMode func() bool) *Store {
	s := &Store{db: d, box: box, guard: guard, inTestMode: inTestMode}
	s.catalog = db.NewSnapshot(d, s.loadCatalog, topic)
	return s
}

// OffersEcho reports whether channels to the echo upstream can be made, and take calls.
func (s *Store) OffersEcho() bool { return s.alwaysEcho.Load() || s.inTestMode() }

// AlwaysOfferEcho is for the demo, which has no other upstream.
func (s *Store) AlwaysOfferEcho() { s.alwaysEcho.Store(true) }

// Get reads a channel.
func (s *Store) Get(ctx context.Context, id int64) (Channel, error) {
	return db.ByID[Channel](s.db.Read(ctx), id)
}

// List reads a page of channels.
func (s *Store) List(ctx context.Context, search string, paging db.Paging) (db.Page[Channel], error) {
	return db.List(db.Search(s.db.Read(ctx), search, "name", "base_url", "models"), paging, func(channel Channel) int64 { return channel.ID })
}

// Create adds a channel.
func (s *Store) Create(ctx context.Context, input Input) (Channel, error) {
	if err := s.checkHosts(ctx, input); err != nil {
		return Channel{}, err
	}
	return db.Make(ctx, s.db, func(tx *db.Tx) (Channel, error) { return s.insert(tx, input) })
}

// Insert adds a channel in the caller's transaction. Input that is refused writes nothing.
func (s *Store) Insert(tx *db.Tx, input Input) (Channel, error) {
	if err := s.checkHosts(tx.Context(), input); err != nil {
		return Channel{}, err
	}
	return s.insert(tx, input)
}

func (s *Store) insert(tx *db.Tx, input Input) (Channel, error) {
	channel := Channel{Status: Active, Version: 1, CreatedAt: tx.Now}
	if err := s.apply(input, &channel); err != nil {
		return channel, err
	}
	if err := tx.Create(&channel).Error; err != nil {
		return channel, err
	}
	tx.Touch(topic)
	return channel, audit.Record(tx, "channel.create", channel.ID, nil, channel)
}

// Update changes a channel.
func (s *Store) Update(ctx context.Context, id int64, input Input) (Channel, error) {
	if err := s.checkHosts(ctx, input); err != nil {
		return Channel{}, err
	}
	action := "channel.update"
	if input.Keys != nil {
		action = "channel.set_keys"
	} else if input.Headers != nil || input.ProxyURL != nil {
		// The audit row cannot show a secret's change, so its action does.
		action = "channel.set_secrets"
	}
	return db.Make(ctx, s.db, func(tx *db.Tx) (Channel, error) {
		tx.Touch(topic)
		return audit.Edit(tx, action, id, func(channel *Channel) error {
			return cmp.Or(db.NextVersion(&channel.Version, input.Version), s.apply(input, channel))
		})
	})
}

// Delete removes a channel, and takes it out of its groups.
func (s *Store) Delete(ctx context.Context, id int64) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		if err := lockRouting(tx); err != nil {
			return err
		}
		groups, err := db.All[Group](tx.DB)
		if err != nil {
			return err
		}
		for _, group := range groups {
			if at := slices.Index(group.ChannelIDs, id); at >= 0 {
				group.ChannelIDs, group.Version = slices.Delete(group.ChannelIDs, at, at+1), group.Version+1
				if err := tx.Store(&group); err != nil {
					return err
				}
			}
		}
		_, err = audit.Delete[Channel](tx, "channel.delete", id)
		return err
	})
}

func lockRouting(tx *db.Tx) error {
	tx.Touch(topic)
	return tx.LockName(routingLock)
}

package feature

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/db"
)

// Version is one edit of the policy, with the stored rows on both sides of it.
type Version struct {
	ID        int64
	Version   int64
	CreatedAt time.Time
	ActorName string
	Reason    string
	Before    map[string]string `gorm:"column:before_json;serializer:json"`
	After     map[string]string `gorm:"column:after_json;serializer:json"`
}

// TableName names the table for GORM.
func (Version) TableName() string { return "policy_versions" }

// Difference is one thing that an edit changed. An empty side means that it was not there.
type Difference struct {
	What          phrase.Message
	Before, After string
}

// History lists the edits, newest first.
func (s *Store) History(ctx context.Context, search string, paging db.Paging) (db.Page[Version], error) {
	query := db.Search(s.db.Read(ctx), search, "actor_name", "reason", "before_json", "after_json")
	return db.List(query, paging, func(version Version) int64 { return version.ID })
}

// Restore makes an earlier version the newest one. Version 0 is the policy before the first edit.
func (s *Store) Restore(ctx context.Context, number int64, edit Edit) (*Policy, error) {
	return s.edit(ctx, edit, func(d *draft) error {
		version, err := db.One[Version](db.Filter(d.tx.DB, "version", number).Order("id"))
		if err != nil {
			return err
		}
		d.rows = overrides{}
		if number == 0 {
			maps.Copy(d.rows, version.Before)
		} else {
			maps.Copy(d.rows, version.After)
		}
		return nil
	})
}

// Differences says what an edit changed, under this server's baseline.
func (s *Store) Differences(version Version) []Difference {
	before, after := resolve(s.baseline, version.Before), resolve(s.baseline, version.After)
	var differences []Difference
	note := func(what phrase.Message, was, is string) {
		if was != is {
			differences = append(differences, Difference{What: what, Before: was, After: is})
		}
	}
	note(phrase.New("Mode"), string(before.Mode), string(after.Mode))
	note(phrase.New("Maintenance message"), before.Message, after.Message)
	keys := maps.Clone(before.index)
	maps.Copy(keys, after.index)
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		was, _ := before.Row(key)
		is, _ := after.Row(key)
		note(phrase.New("State of %s", key), string(was.State), string(is.State))
		if was.State == is.State {
			note(phrase.New("Source of %s", key), string(was.Source), string(is.Source))
		}
		note(phrase.New("Audience of %s", key), string(cmp.Or(was.Audience, Everyone)), string(cmp.Or(is.Audience, Everyone)))
	}
	note(phrase.New("Open to view in maintenance"), joinKeys(before.Allowlist(View)), joinKeys(after.Allowlist(View)))
	note(phrase.New("Open to change in maintenance"), joinKeys(before.Allowlist(Mutate)), joinKeys(after.Allowlist(Mutate)))
	return differences
}

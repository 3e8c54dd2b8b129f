package support

import (
	"cmp"
	"context"
	"time"

	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/models/audit"
	"github.com/stile-console/stile/models/db"
)

const maxPinnedShown = 5

// Announcement is a note from root to every user, in Markdown.
type Announcement struct {
	ID     int64  `json:"id"`
	Title  string `json:"title"`
	Body   string `json:"body"`
	Pinned bool   `json:"pinned"`
	// PublishedAt is nil for a draft.
	PublishedAt *time.Time `json:"published_at"`
	Version     int64      `json:"version"`
	CreatedAt   time.Time  `json:"created_at"`
	// Unread is read for one user, and never written.
	Unread bool `json:"-" gorm:"->"`
}

// AnnouncementInput is a whole announcement.
type AnnouncementInput struct {
	Title, Body       string
	Published, Pinned bool
	Version           *int64
}

func (in AnnouncementInput) applyTo(announcement *Announcement, now time.Time) error {
	announcement.Title, announcement.Body, announcement.Pinned = in.Title, in.Body, in.Pinned
	announcement.PublishedAt = cmp.Or(announcement.PublishedAt, &now)
	if !in.Published {
		announcement.PublishedAt = nil
	}
	return cmp.Or(check.Name("title", &announcement.Title, 200), CheckAnnouncementBody(&announcement.Body))
}

// CheckAnnouncementBody trims a body and checks its length.
func CheckAnnouncementBody(body *string) error { return check.Body("body", body, maxBodyLength) }

// CreateAnnouncement adds an announcement.
func (s *Store) CreateAnnouncement(ctx context.Context, in AnnouncementInput) (Announcement, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (Announcement, error) {
		announcement := Announcement{Version: 1}
		if err := in.applyTo(&announcement, tx.Now); err != nil {
			return announcement, err
		}
		if err := tx.Create(&announcement).Error; err != nil {
			return announcement, err
		}
		return announcement, audit.Record(tx, "announcement.create", announcement.ID, nil, announcement)
	})
}

// UpdateAnnouncement replaces an announcement.
func (s *Store) UpdateAnnouncement(ctx context.Context, id int64, in AnnouncementInput) (Announcement, error) {
	return db.Make(ctx, s.db, func(tx *db.Tx) (Announcement, error) {
		return audit.Edit(tx, "announcement.update", id, func(announcement *Announcement) error {
			return cmp.Or(db.NextVersion(&announcement.Version, in.Version), in.applyTo(announcement, tx.Now))
		})
	})
}

// DeleteAnnouncement removes an announcement.
func (s *Store) DeleteAnnouncement(ctx context.Context, id int64) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		_, err := audit.Delete[Announcement](tx, "announcement.delete", id)
		return err
	})
}

// Announcement reads an announcement, draft or not.
func (s *Store) Announcement(ctx context.Context, id int64) (Announcement, error) {
	return db.ByID[Announcement](s.db.Read(ctx), id)
}

// Announcements reads a page of all announcements, drafts too.
func (s *Store) Announcements(ctx context.Context, search string, paging db.Paging) (db.Page[Announcement], error) {
	return listAnnouncements(s.db.Read(ctx), search, paging)
}

// Published reads a page of what a user may read.
func (s *Store) Published(ctx context.Context, userID int64, search string, paging db.Paging) (db.Page[Announcement], error) {
	return listAnnouncements(s.publishedFor(ctx, userID), search, paging)
}

// Pinned lists what the dashboard shows, newest first.
func (s *Store) Pinned(ctx context.Context, userID int64) ([]Announcement, error) {
	return db.All[Announcement](s.publishedFor(ctx, userID).Where("pinned = ?", true).Order("published_at DESC").Limit(maxPinnedShown))
}

const isUnread = "NOT EXISTS (SELECT 1 FROM announcement_reads WHERE announcement_id = announcements.id AND user_id = ?)"

// CountUnread counts what a user has not marked as read.
func (s *Store) CountUnread(ctx context.Context, userID int64) (int64, error) {
	return db.Count[Announcement](s.db.Read(ctx).Where("published_at IS NOT NULL AND "+isUnread, userID))
}

// MarkRead marks one published announcement as read, or all of them for the id 0.
func (s *Store) MarkRead(ctx context.Context, userID, id int64) error {
	return s.db.Write(ctx, func(tx *db.Tx) error {
		if _, err := db.One[Announcement](db.Filter(tx.Where("published_at IS NOT NULL"), "id", id)); err != nil {
			return err
		}
		err := tx.Exec("INSERT INTO announcement_reads (user_id, announcement_id) SELECT ?, id FROM announcements WHERE published_at IS NOT NULL AND ? IN (0, id) AND "+isUnread,
			userID, id, userID).Error
		if db.IsDuplicate(err) {
			// Another tab was quicker.
			return nil
		}
		return err
	})
}

func (s *Store) publishedFor(ctx context.Context, userID int64) *gorm.DB {
	return s.db.Read(ctx).Select("announcements.*, "+isUnread+" AS unread", userID).Where("published_at IS NOT NULL")
}

func listAnnouncements(query *gorm.DB, search string, paging db.Paging) (db.Page[Announcement], error) {
	return db.List(db.Search(query, search, "title", "body"), paging, func(announcement Announcement) int64 { return announcement.ID })
}

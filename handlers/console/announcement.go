package console

import (
	"github.com/stile-console/stile/handlers/web"
	view "github.com/stile-console/stile/views/console"
)

// AnnouncementList shows what is published.
func AnnouncementList(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	announcements, err := c.Support.Published(c.Ctx, c.User.ID, c.Search(), paging)
	if err != nil {
		return err
	}
	return c.Show(view.Announcements(announcements))
}

// AnnouncementsUnread counts what the user has not read.
func AnnouncementsUnread(c *web.Context) (int64, error) {
	return c.Support.CountUnread(c.Ctx, c.User.ID)
}

// AnnouncementMarkRead marks the path's announcement as read, or all of them if it names none.
func AnnouncementMarkRead(c *web.Context) error {
	if err := c.Support.MarkRead(c.Ctx, c.User.ID, c.ID("id")); err != nil {
		return err
	}
	return c.Back("/announcements", "Marked as read.")
}

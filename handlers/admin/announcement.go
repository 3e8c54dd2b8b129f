package admin

import (
	"cmp"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/support"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

const announcementsPath = "/admin/announcements"

// AnnouncementList lists announcements, drafts too.
func AnnouncementList(c *web.Context) error {
	return web.ShowList(c, c.Support.Announcements, view.Announcements)
}

// AnnouncementNew shows the empty editor.
func AnnouncementNew(c *web.Context) error {
	return c.Show(view.AnnouncementEditor(support.Announcement{}))
}

// AnnouncementEdit shows the editor.
func AnnouncementEdit(c *web.Context) error {
	announcement, err := c.Support.Announcement(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return c.Show(view.AnnouncementEditor(announcement))
}

// AnnouncementPreview renders what is being typed.
func AnnouncementPreview(c *web.Context) error {
	form := c.Form()
	body := cmp.Or(form.Text("body"), "…")
	if err := cmp.Or(form.Err(), support.CheckAnnouncementBody(&body)); err != nil {
		return err
	}
	return c.Fragment("Preview", ui.Markdown(body))
}

// AnnouncementSave adds an announcement, or replaces the path's.
func AnnouncementSave(c *web.Context) error {
	form := c.Form()
	input := support.AnnouncementInput{
		Title: form.Text("title"), Body: form.Text("body"), Published: form.Bool("published"), Pinned: form.Bool("pinned"), Version: form.Version(),
	}
	err := form.Err()
	if id := c.ID("id"); err == nil && id == 0 {
		_, err = c.Support.CreateAnnouncement(c.Ctx, input)
	} else if err == nil {
		_, err = c.Support.UpdateAnnouncement(c.Ctx, id, input)
	}
	if err != nil {
		return err
	}
	return c.Done(announcementsPath, "Saved.")
}

// AnnouncementDelete removes an announcement.
func AnnouncementDelete(c *web.Context) error {
	return c.DoneUnless(c.Support.DeleteAnnouncement(c.Ctx, c.ID("id")), announcementsPath, "Deleted.")
}

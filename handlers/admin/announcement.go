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
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	page, err := c.Support.Announcements(c.Ctx, c.Search(), paging)
	if err != nil {
		return err
	}
	return c.Show(view.Announcements(page))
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

// AnnouncementDelete removes an announcement.
func AnnouncementDelete(c *web.Context) error {
	if err := c.Support.DeleteAnnouncement(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Done(announcementsPath, "Deleted.")
}

// AnnouncementCreate adds an announcement.
func AnnouncementCreate(c *web.Context) error {
	form := c.Form()
	input := announcementInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Support.CreateAnnouncement(c.Ctx, input); err != nil {
		return err
	}
	return c.Done(announcementsPath, "Saved.")
}

// AnnouncementUpdate replaces an announcement.
func AnnouncementUpdate(c *web.Context) error {
	form := c.Form()
	input := announcementInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Support.UpdateAnnouncement(c.Ctx, c.ID("id"), input); err != nil {
		return err
	}
	return c.Done(announcementsPath, "Saved.")
}

func announcementInput(form *web.Input) support.AnnouncementInput {
	return support.AnnouncementInput{
		Title: form.Text("title"), Body: form.Text("body"),
		Published: form.Bool("published"), Pinned: form.Bool("pinned"), Version: form.Version(),
	}
}

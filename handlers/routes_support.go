package handlers

import (
	"github.com/stile-console/stile/handlers/admin"
	"github.com/stile-console/stile/handlers/console"
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/support"
)

const ticketBodyLimit = support.MaxAttachmentBytes + web.DefaultBodyLimit/2

func supportRoutes(t *web.Table) {
	own := t.Gated(web.UserPage, feature.Tickets)
	own.Post("/tickets", console.TicketOpen).Limit(ticketBodyLimit)
	deskRoutes(own, console.Desk{Path: "/tickets"})
	deskRoutes(t.Gated(web.RootPage, feature.Tickets), console.Desk{Path: "/admin/tickets", Staff: true})

	r := t.Gated(web.UserPage, feature.WebAnnouncements)
	r.Page("/announcements", console.AnnouncementList).Counts(console.AnnouncementsUnread)
	r.Post("/announcements/read", console.AnnouncementMarkRead)
	r.Post("/announcements/:id/read", console.AnnouncementMarkRead)

	r = t.Gated(web.RootPage, feature.AdminAnnouncements)
	r.Page("/admin/announcements", admin.AnnouncementList)
	r.Page("/admin/announcements/new", admin.AnnouncementNew)
	r.Post("/admin/announcements", admin.AnnouncementCreate)
	r.Post("/admin/announcements/preview", admin.AnnouncementPreview)
	r.Page("/admin/announcements/:id", admin.AnnouncementEdit)
	r.Post("/admin/announcements/:id", admin.AnnouncementUpdate)
	r.Post("/admin/announcements/:id/delete", admin.AnnouncementDelete)
}

func deskRoutes(r web.Group, desk console.Desk) {
	r.Page(desk.Path, desk.List).Counts(desk.Awaiting)
	r.Page(desk.Path+"/:id", desk.Show)
	r.Post(desk.Path+"/:id/reply", desk.Reply).Limit(ticketBodyLimit)
	r.Post(desk.Path+"/:id/close", desk.Close)
	r.Post(desk.Path+"/:id/reopen", desk.Reopen)
	r.Get(desk.Path+"/:id/files/:file_id", desk.Download)
}

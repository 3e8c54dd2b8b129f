package console

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/support"
	view "github.com/stile-console/stile/views/console"
	"github.com/stile-console/stile/views/ui"
)

// Desk serves tickets from one side: the user's own, or root's queue.
type Desk view.Desk

func (d Desk) party(c *web.Context) support.Party { return support.Party{User: c.User, Staff: d.Staff} }

// List lists tickets.
func (d Desk) List(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	status := support.Status(c.QueryParam("status"))
	tickets, err := c.Support.Tickets(c.Ctx, d.party(c), c.Search(), status, paging)
	if err != nil {
		return err
	}
	return c.Show(view.Tickets(view.Desk(d), tickets))
}

// Awaiting counts the tickets in which it is this side's turn.
func (d Desk) Awaiting(c *web.Context) (int64, error) {
	return c.Support.CountAwaiting(c.Ctx, d.party(c))
}

// Show shows a ticket.
func (d Desk) Show(c *web.Context) error {
	ticket, messages, err := c.Support.Thread(c.Ctx, d.party(c), c.ID("id"))
	if err != nil {
		return err
	}
	return c.Show(view.Ticket(view.Desk(d), ticket, messages))
}

// Reply adds a message.
func (d Desk) Reply(c *web.Context) error {
	form := c.Form()
	post := postOf(form)
	if err := form.Err(); err != nil {
		return err
	}
	if err := c.Support.Reply(c.Ctx, d.party(c), c.ID("id"), post); err != nil {
		return err
	}
	return c.Done(d.ticketPath(c), "Sent.")
}

// Close closes a ticket.
func (d Desk) Close(c *web.Context) error {
	if err := c.Support.Close(c.Ctx, d.party(c), c.ID("id")); err != nil {
		return err
	}
	return c.Done(d.ticketPath(c), "The ticket is closed.")
}

// Reopen reopens a ticket.
func (d Desk) Reopen(c *web.Context) error {
	if err := c.Support.Reopen(c.Ctx, d.party(c), c.ID("id")); err != nil {
		return err
	}
	return c.Done(d.ticketPath(c), "The ticket is open again.")
}

func (d Desk) ticketPath(c *web.Context) string { return ui.Path(d.Path+"/%d", c.ID("id")) }

// Download sends an attachment as bytes to save, whatever it claims to be.
func (d Desk) Download(c *web.Context) error {
	file, err := c.Support.Download(c.Ctx, d.party(c), c.ID("id"), c.ID("file_id"))
	if err != nil {
		return err
	}
	c.Attach(file.Name)
	return c.Send(http.StatusOK, "application/octet-stream", file.Data)
}

// TicketOpen starts a ticket.
func TicketOpen(c *web.Context) error {
	form := c.Form()
	post := postOf(form)
	if err := form.Err(); err != nil {
		return err
	}
	ticket, err := c.Support.Open(c.Ctx, c.User, form.Text("subject"), post)
	if err != nil {
		return err
	}
	return c.Done(ui.Path("/tickets/%d", ticket.ID), "Sent.")
}

func postOf(form *web.Input) support.Post {
	post := support.Post{Body: form.Text("body")}
	for _, upload := range form.Uploads("files") {
		post.Files = append(post.Files, support.File(upload))
	}
	return post
}

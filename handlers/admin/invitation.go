package admin

import (
	"github.com/stile-console/stile/handlers/web"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

const invitationsPath = "/admin/users/invitations"

// InvitationList lists the open invitations.
func InvitationList(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	page, err := c.Accounts.Invitations(c.Ctx, c.Search(), paging)
	if err != nil {
		return err
	}
	return c.Show(view.Invitations(page))
}

// InvitationCreate issues an invitation link.
func InvitationCreate(c *web.Context) error {
	token, err := c.Accounts.Invite(c.Ctx, c.Form().Text("note"))
	if err != nil {
		return err
	}
	return c.Fragment("Invitation link", ui.Reveal("Invitation link", c.BaseURL()+"/invite?token="+token, invitationsPath))
}

// InvitationRevoke withdraws an invitation.
func InvitationRevoke(c *web.Context) error {
	if err := c.Accounts.RevokeInvitation(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Done(invitationsPath, "Revoked.")
}

package admin

import (
	"errors"
	"time"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/access"
	view "github.com/stile-console/stile/views/admin"
)

// EntitlementList lists entitlements.
func EntitlementList(c *web.Context) error {
	entitlements, entitlementsErr := web.Listed(c, (*web.Input).EntitlementFilter, c.Access.Entitlements)
	resources, resourcesErr := grantable(c)
	focus, focusErr := focusOf(c)
	if err := errors.Join(entitlementsErr, resourcesErr, focusErr); err != nil {
		return err
	}
	return c.Show(view.Entitlements(entitlements, resources, focus))
}

// EntitlementGrant grants one resource to users or teams.
func EntitlementGrant(c *web.Context) error {
	form := c.Form()
	subjects := namedSubjects(c, form)
	grant := access.Grant{Resource: form.Resource(), Promotion: form.Text("promotion"), ExpiresAt: futureTime(c, form, "expires_at")}
	if err := form.Err(); err != nil {
		return err
	}
	if err := c.Access.GrantToAll(c.Ctx, subjects, grant); err != nil {
		return err
	}
	return c.Back("/admin/entitlements", "Grants made: %d.", len(subjects))
}

// EntitlementRevoke ends an entitlement.
func EntitlementRevoke(c *web.Context) error {
	if err := web.Save(c, (*web.Input).Version, c.Access.Revoke); err != nil {
		return err
	}
	return c.Back("/admin/entitlements", "Revoked.")
}

// PromotionList lists promotions.
func PromotionList(c *web.Context) error {
	return web.ShowList(c, c.Access.Promotions, view.Promotions)
}

// PromotionRevoke ends every entitlement of a promotion.
func PromotionRevoke(c *web.Context) error {
	_, err := c.Access.RevokePromotion(c.Ctx, c.ID("id"))
	return c.DoneUnless(err, "/admin/entitlements/promotions", "Revoked.")
}

func focusOf(c *web.Context) (focus view.Focus, err error) {
	focus.Subject = c.Query().Subject()
	focus.Handle, err = c.Access.Handle(c.Ctx, focus.Subject)
	return focus, err
}

func namedSubjects(c *web.Context, form *web.Input) []access.Subject {
	subjects, err := c.Access.FindSubjects(c.Ctx, "subjects", form.Subject().SubjectType, form.Text("subjects"))
	form.Fail(err)
	return subjects
}

// futureTime refuses an end that is already past, which in a form is a slip. The API takes one, for recording history.
func futureTime(c *web.Context, form *web.Input, name string) *time.Time {
	end := form.Time(name)
	if end != nil && !end.After(c.DB.Now()) {
		form.Fail(fault.Invalid(name, "This time has passed."))
	}
	return end
}

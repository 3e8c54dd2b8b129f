package admin

import (
	"time"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/when"
	"github.com/stile-console/stile/models/access"
	view "github.com/stile-console/stile/views/admin"
)

// EntitlementList lists entitlements.
func EntitlementList(c *web.Context) error {
	query := c.Query()
	filter := query.EntitlementFilter()
	paging := query.Paging()
	if err := query.Err(); err != nil {
		return err
	}
	entitlements, err := c.Access.Entitlements(c.Ctx, filter, paging)
	if err != nil {
		return err
	}
	resources, err := grantable(c)
	if err != nil {
		return err
	}
	focus, err := focusOf(c)
	if err != nil {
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
	form := c.Form()
	version := form.Version()
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Access.Revoke(c.Ctx, c.ID("id"), version); err != nil {
		return err
	}
	return c.Back("/admin/entitlements", "Revoked.")
}

// PromotionList lists promotions.
func PromotionList(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	page, err := c.Access.Promotions(c.Ctx, c.Search(), paging)
	if err != nil {
		return err
	}
	return c.Show(view.Promotions(page))
}

// PromotionRevoke ends every entitlement of a promotion.
func PromotionRevoke(c *web.Context) error {
	if _, err := c.Access.RevokePromotion(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Done("/admin/entitlements/promotions", "Revoked.")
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
	form.Fail(when.CheckFuture(name, end, c.DB.Now()))
	return end
}

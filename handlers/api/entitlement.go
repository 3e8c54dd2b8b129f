package api

import "github.com/stile-console/stile/handlers/web"

// EntitlementList lists entitlements.
func EntitlementList(c *web.Context) error {
	return c.Answer(web.Listed(c, (*web.Input).EntitlementFilter, c.Access.Entitlements))
}

// EntitlementCreate grants directly or as part of a promotion.
func EntitlementCreate(c *web.Context) error { return web.Create(c, c.Access.Grant) }

// EntitlementShow reads an entitlement.
func EntitlementShow(c *web.Context) error { return c.Answer(c.Access.Entitlement(c.Ctx, c.ID("id"))) }

// EntitlementUpdate changes a grant's expiry or metadata.
func EntitlementUpdate(c *web.Context) error { return web.Update(c, c.Access.UpdateEntitlement) }

// EntitlementDelete removes a grant from the history too.
func EntitlementDelete(c *web.Context) error {
	return c.Deleted(c.Access.DeleteEntitlement(c.Ctx, c.ID("id")))
}

// EntitlementRevoke ends an entitlement.
func EntitlementRevoke(c *web.Context) error { return actAtVersion(c, c.Access.Revoke) }

// PromotionList lists promotions.
func PromotionList(c *web.Context) error { return c.Answer(web.Searched(c, c.Access.Promotions)) }

// PromotionRevoke ends every entitlement of a promotion.
func PromotionRevoke(c *web.Context) error {
	return c.Answer(c.Access.RevokePromotion(c.Ctx, c.ID("id")))
}

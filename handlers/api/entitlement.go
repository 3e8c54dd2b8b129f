package api

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/access"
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
	return c.Reply(http.StatusOK, entitlements)
}

// EntitlementCreate grants directly or as part of a promotion.
func EntitlementCreate(c *web.Context) error {
	var input access.Grant
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	entitlement, err := c.Access.Grant(c.Ctx, input)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusCreated, entitlement)
}

// EntitlementShow reads an entitlement.
func EntitlementShow(c *web.Context) error {
	entitlement, err := c.Access.Entitlement(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, entitlement)
}

// EntitlementUpdate changes a grant's expiry or metadata.
func EntitlementUpdate(c *web.Context) error {
	var input access.EntitlementInput
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	entitlement, err := c.Access.UpdateEntitlement(c.Ctx, c.ID("id"), input)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, entitlement)
}

// EntitlementDelete removes a grant from the history too.
func EntitlementDelete(c *web.Context) error {
	if err := c.Access.DeleteEntitlement(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

// EntitlementRevoke ends an entitlement.
func EntitlementRevoke(c *web.Context) error {
	var input onlyVersion
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	entitlement, err := c.Access.Revoke(c.Ctx, c.ID("id"), input.Version)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, entitlement)
}

// PromotionList lists promotions.
func PromotionList(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	promotions, err := c.Access.Promotions(c.Ctx, c.Search(), paging)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, promotions)
}

// PromotionRevoke ends every entitlement of a promotion.
func PromotionRevoke(c *web.Context) error {
	promotion, err := c.Access.RevokePromotion(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, promotion)
}

package api

import (
	"context"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/apikey"
)

// TokenList lists a user's API keys.
func TokenList(c *web.Context) error {
	user, err := c.Accounts.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return c.Answer(web.SearchedIn(c, user.ID, c.Keys.List))
}

// TokenCreate makes an API key for a user.
func TokenCreate(c *web.Context) error {
	return web.Create(c, func(ctx context.Context, input apikey.Input) (apikey.Issued, error) {
		return c.Keys.Create(ctx, c.ID("id"), input)
	})
}

// TokenRead reads an API key, without its secret.
func TokenRead(c *web.Context) error {
	return c.Answer(c.Keys.Get(c.Ctx, c.ID("id"), c.ID("token_id")))
}

// TokenUpdate changes an API key.
func TokenUpdate(c *web.Context) error {
	return web.Update(c, func(ctx context.Context, userID int64, input apikey.Input) (apikey.Key, error) {
		return c.Keys.Update(ctx, userID, c.ID("token_id"), input)
	})
}

// TokenDelete deletes an API key.
func TokenDelete(c *web.Context) error {
	return c.Deleted(c.Keys.Delete(c.Ctx, c.ID("id"), c.ID("token_id")))
}

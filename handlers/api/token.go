package api

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/apikey"
)

// TokenList lists a user's API keys.
func TokenList(c *web.Context) error {
	user, err := c.Accounts.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	keys, err := c.Keys.List(c.Ctx, user.ID, c.Search(), paging)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, keys)
}

// TokenCreate makes an API key for a user.
func TokenCreate(c *web.Context) error {
	var input apikey.Input
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	issued, err := c.Keys.Create(c.Ctx, c.ID("id"), input)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusCreated, issued)
}

// TokenRead reads an API key, without its secret.
func TokenRead(c *web.Context) error {
	key, err := c.Keys.Get(c.Ctx, c.ID("id"), c.ID("token_id"))
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, key)
}

// TokenUpdate changes an API key.
func TokenUpdate(c *web.Context) error {
	var input apikey.Input
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	key, err := c.Keys.Update(c.Ctx, c.ID("id"), c.ID("token_id"), input)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, key)
}

// TokenDelete deletes an API key.
func TokenDelete(c *web.Context) error {
	if err := c.Keys.Delete(c.Ctx, c.ID("id"), c.ID("token_id")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

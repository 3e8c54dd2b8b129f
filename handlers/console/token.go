package console

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	"github.com/stile-console/stile/models/suggest"
	view "github.com/stile-console/stile/views/console"
)

// TokenList lists the user's API keys, and shows how to use one.
func TokenList(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	keys, err := c.Keys.List(c.Ctx, c.User.ID, c.Search(), paging)
	if err != nil {
		return err
	}
	choice, err := modelChoice(c, apikey.Key{}, c.QueryParam("model"))
	if err != nil {
		return err
	}
	return c.Show(view.Tokens(keys, choice))
}

// TokenCreate makes a key, and shows it this once.
func TokenCreate(c *web.Context) error {
	form := c.Form()
	input := tokenInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	issued, err := c.Keys.Create(c.Ctx, c.User.ID, input)
	if err != nil {
		return err
	}
	choice, err := modelChoice(c, issued.Key, "")
	if err != nil {
		// An error page would lose the key for good.
		c.DB.Log.Error("no snippets for a new key", "error", err)
		return c.Fragment("API keys", view.TokenSecret(issued.Secret))
	}
	return c.Fragment("API keys", view.TokenIssued(issued.ID, issued.Secret, choice))
}

// TokenSnippets writes a new key's snippets for another model. The page that shows the key sends it back.
func TokenSnippets(c *web.Context) error {
	form := c.Form()
	if err := form.Err(); err != nil {
		return err
	}
	key, err := c.Keys.Get(c.Ctx, c.User.ID, c.ID("id"))
	if err != nil {
		return err
	}
	secret := form.Text("secret")
	if !key.HasSecret(secret) {
		return fault.Invalid("secret", "This is not the key's secret.")
	}
	choice, err := modelChoice(c, key, form.Text("model"))
	if err != nil {
		return err
	}
	return c.Fragment("API keys", view.TokenIssued(key.ID, secret, choice))
}

// TokenShow shows a key's settings.
func TokenShow(c *web.Context) error {
	key, err := c.Keys.Get(c.Ctx, c.User.ID, c.ID("id"))
	if err != nil {
		return err
	}
	choice, err := modelChoice(c, key, c.QueryParam("model"))
	if err != nil {
		return err
	}
	return c.Show(view.Token(key, choice))
}

// TokenSave changes a key.
func TokenSave(c *web.Context) error {
	form := c.Form()
	input := tokenInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	key, err := c.Keys.Update(c.Ctx, c.User.ID, c.ID("id"), input)
	if err != nil {
		return err
	}
	return c.Done("/tokens", "Saved %s.", key.Name)
}

// TokenDelete deletes a key.
func TokenDelete(c *web.Context) error {
	if err := c.Keys.Delete(c.Ctx, c.User.ID, c.ID("id")); err != nil {
		return err
	}
	return c.Done("/tokens", "The key is deleted.")
}

func tokenInput(form *web.Input) apikey.Input {
	return apikey.Input{
		Name: form.Given("name"), Status: (*apikey.Status)(form.Given("status")), ExpiresAt: check.Given(form.Time("expires_at")),
		SpendCap: check.Given(form.OptionalDollars("spend_cap_usd_micros")), Models: new(check.Split(form.Text("models"))), Addresses: new(form.List("addresses")),
	}
}

func modelChoice(c *web.Context, key apikey.Key, picked string) (suggest.Choice, error) {
	offers, err := c.Relay.Offers(c.Ctx, key, channel.AnyKind)
	if err != nil {
		return suggest.Choice{}, err
	}
	return suggest.Pick(offers, picked), nil
}

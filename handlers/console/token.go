package console

import (
	"cmp"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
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
	examples, err := exampleModels(c, apikey.Key{})
	if err != nil {
		return err
	}
	return c.Show(view.Tokens(keys, examples))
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
	examples, _ := exampleModels(c, issued.Key) // The key must be shown even if the examples cannot be.
	return c.Fragment("API keys", view.TokenIssued(issued.Secret, examples))
}

// TokenShow shows a key's settings.
func TokenShow(c *web.Context) error {
	key, err := c.Keys.Get(c.Ctx, c.User.ID, c.ID("id"))
	if err != nil {
		return err
	}
	return c.Show(view.Token(key))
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

// exampleModels picks a model of each API that the key can call.
func exampleModels(c *web.Context, key apikey.Key) (view.ExampleModels, error) {
	var examples view.ExampleModels
	offers, err := c.Relay.Offers(c.Ctx, key, channel.AnyKind)
	for _, offer := range offers {
		if offer.CanChat() && offer.Speaks(channel.OpenAI) {
			examples.OpenAI = cmp.Or(examples.OpenAI, offer.Model)
		}
		if offer.Speaks(channel.Anthropic) {
			examples.Anthropic = cmp.Or(examples.Anthropic, offer.Model)
		}
	}
	return examples, err
}

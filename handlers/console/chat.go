package console

import (
	"cmp"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/apikey"
	"github.com/stile-console/stile/models/channel"
	view "github.com/stile-console/stile/views/console"
)

// ChatShow shows a conversation, or the start of a new one.
func ChatShow(c *web.Context) error {
	conversation, err := c.Chats.Get(c.Ctx, c.User.ID, c.ID("id"))
	if err != nil {
		return err
	}
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	conversations, err := c.Chats.List(c.Ctx, c.User.ID, c.Search(), paging)
	if err != nil {
		return err
	}
	offers, err := c.Relay.Offers(c.Ctx, apikey.Key{}, channel.AnyKind)
	if err != nil {
		return err
	}
	var models []string
	for _, offer := range offers {
		if offer.CanChat() {
			models = append(models, offer.Model)
		}
	}
	if conversation.Model = cmp.Or(conversation.Model, c.QueryParam("model")); conversation.Model == "" && len(conversations.Items) > 0 {
		conversation.Model = conversations.Items[0].Model
	}
	return c.Show(view.Chat(conversation, conversations, models))
}

// ChatDelete deletes a conversation.
func ChatDelete(c *web.Context) error {
	if err := c.Chats.Delete(c.Ctx, c.User.ID, c.ID("id")); err != nil {
		return err
	}
	return c.Done("/chat", "The conversation is deleted.")
}

package console

import (
	"cmp"

	"github.com/stile-console/stile/handlers/relay"
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/apikey"
	view "github.com/stile-console/stile/views/console"
)

// ChatShow shows a conversation, or the start of a new one.
func ChatShow(c *web.Context) error {
	query := c.Query()
	paging := query.Paging()
	if err := query.Err(); err != nil {
		return err
	}
	conversation, conversationErr := c.Chats.Get(c.Ctx, c.User.ID, c.ID("id"))
	conversations, listErr := c.Chats.List(c.Ctx, c.User.ID, query.Text("q"), paging)
	offers, offersErr := c.Offers(c.Ctx, apikey.Key{}, "")
	if err := cmp.Or(conversationErr, listErr, offersErr); err != nil {
		return err
	}
	var models []string
	for _, offer := range offers {
		if relay.CanChat(offer) {
			models = append(models, offer.Model)
		}
	}
	if conversation.Model = cmp.Or(conversation.Model, query.Text("model")); conversation.Model == "" && len(conversations.Items) > 0 {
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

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
	conversation, conversationErr := c.Chats.Get(c.Ctx, c.User.ID, c.ID("id"))
	conversations, listErr := web.SearchedIn(c, c.User.ID, c.Chats.List)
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
	if conversation.Model = cmp.Or(conversation.Model, c.QueryParam("model")); conversation.Model == "" && len(conversations.Items) > 0 {
		conversation.Model = conversations.Items[0].Model
	}
	return c.Show(view.Chat(conversation, conversations, models))
}

// ChatDelete deletes a conversation.
func ChatDelete(c *web.Context) error {
	return c.DoneUnless(c.Chats.Delete(c.Ctx, c.User.ID, c.ID("id")), "/chat", "The conversation is deleted.")
}

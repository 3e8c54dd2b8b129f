package api

import (
	"context"
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
)

type userReply struct {
	account.User
	SubscriptionToken string `json:"subscription_token"`
}

// withToken adds the subscription token to a model call's result.
func withToken(c *web.Context) func(account.User, error) (userReply, error) {
	return func(user account.User, err error) (userReply, error) {
		if err != nil {
			return userReply{}, err
		}
		proxy, err := c.Accounts.Proxy(user)
		return userReply{User: user, SubscriptionToken: proxy.SubscriptionToken}, err
	}
}

// UserList lists users.
func UserList(c *web.Context) error {
	users, err := web.Listed(c, (*web.Input).UserFilter, c.Accounts.List)
	if err != nil {
		return err
	}
	page := db.Page[userReply]{Items: make([]userReply, len(users.Items)), NextBeforeID: users.NextBeforeID}
	for i, user := range users.Items {
		if page.Items[i], err = withToken(c)(user, nil); err != nil {
			return err
		}
	}
	return c.Reply(http.StatusOK, page)
}

// UserCreate adds a user.
func UserCreate(c *web.Context) error {
	return web.Create(c, func(ctx context.Context, input account.Input) (userReply, error) {
		return withToken(c)(c.Accounts.Create(ctx, input))
	})
}

// UserRead reads a user.
func UserRead(c *web.Context) error {
	return c.Answer(withToken(c)(c.Accounts.Get(c.Ctx, c.ID("id"))))
}

// UserUpdate changes a user.
func UserUpdate(c *web.Context) error {
	return web.Update(c, func(ctx context.Context, id int64, input account.Input) (userReply, error) {
		return withToken(c)(c.Accounts.Update(ctx, id, input))
	})
}

// UserDelete deletes a user.
func UserDelete(c *web.Context) error { return c.Deleted(c.Accounts.Delete(c.Ctx, c.ID("id"))) }

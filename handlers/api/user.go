package api

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/db"
)

type userReply struct {
	account.User
	SubscriptionToken string `json:"subscription_token"`
}

// UserList lists users.
func UserList(c *web.Context) error {
	query := c.Query()
	filter := query.UserFilter()
	paging := query.Paging()
	if err := query.Err(); err != nil {
		return err
	}
	users, err := c.Accounts.List(c.Ctx, filter, paging)
	if err != nil {
		return err
	}
	page := db.Page[userReply]{Items: make([]userReply, len(users.Items)), NextBeforeID: users.NextBeforeID}
	for i, user := range users.Items {
		page.Items[i], err = userReplyOf(c, user)
		if err != nil {
			return err
		}
	}
	return c.Reply(http.StatusOK, page)
}

// UserCreate adds a user.
func UserCreate(c *web.Context) error {
	var input account.Input
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	user, err := c.Accounts.Create(c.Ctx, input)
	if err != nil {
		return err
	}
	return replyUser(c, http.StatusCreated, user)
}

// UserRead reads a user.
func UserRead(c *web.Context) error {
	user, err := c.Accounts.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	return replyUser(c, http.StatusOK, user)
}

// UserUpdate changes a user.
func UserUpdate(c *web.Context) error {
	var input account.Input
	if err := c.ReadJSON(&input); err != nil {
		return err
	}
	user, err := c.Accounts.Update(c.Ctx, c.ID("id"), input)
	if err != nil {
		return err
	}
	return replyUser(c, http.StatusOK, user)
}

// UserDelete deletes a user.
func UserDelete(c *web.Context) error {
	if err := c.Accounts.Delete(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.NoContent(http.StatusNoContent)
}

func userReplyOf(c *web.Context, user account.User) (userReply, error) {
	proxy, err := c.Accounts.Proxy(user)
	return userReply{User: user, SubscriptionToken: proxy.SubscriptionToken}, err
}

func replyUser(c *web.Context, status int, user account.User) error {
	reply, err := userReplyOf(c, user)
	if err != nil {
		return err
	}
	return c.Reply(status, reply)
}

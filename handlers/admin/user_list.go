package admin

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/plan"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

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
	ids := make([]int64, len(users.Items))
	for i, user := range users.Items {
		ids[i] = user.ID
	}
	balances, err := c.Ledger.Balances(c.Ctx, ids)
	if err != nil {
		return err
	}
	plans, err := c.Plans.Assignable(c.Ctx)
	if err != nil {
		return err
	}
	return c.Show(view.Users(users, balances, plans))
}

// UserCreate adds a user.
func UserCreate(c *web.Context) error {
	form := c.Form()
	input := userInput(form)
	input.Password = form.Given("password")
	if err := form.Err(); err != nil {
		return err
	}
	user, err := c.Accounts.Create(c.Ctx, input)
	if err != nil {
		return err
	}
	return c.Done(ui.Path("/admin/users/%d", user.ID), "Added %s.", user.Username)
}

// UsersSetStatus disables or enables the ticked users.
func UsersSetStatus(c *web.Context) error {
	form := c.Form()
	ids := tickedUsers(form)
	if err := form.Err(); err != nil {
		return err
	}
	if err := c.Accounts.SetStatus(c.Ctx, ids, account.Status(form.Text("status"))); err != nil {
		return err
	}
	return c.Back("/admin/users", "Users changed: %d.", len(ids))
}

// UsersAssignPlan gives the ticked users a term of a plan.
func UsersAssignPlan(c *web.Context) error {
	form := c.Form()
	var subjects []access.Subject
	for _, id := range tickedUsers(form) {
		subjects = append(subjects, access.OfUser(id))
	}
	assignment := plan.Assignment{PlanID: form.Int("plan_id"), ExpiresAt: form.Time("expires_at")}
	if err := form.Err(); err != nil {
		return err
	}
	if err := c.Plans.GiveToAll(c.Ctx, subjects, assignment); err != nil {
		return err
	}
	return c.Back("/admin/users", "Users changed: %d.", len(subjects))
}

func tickedUsers(form *web.Input) []int64 {
	ids := form.IDs("user_id")
	if len(ids) == 0 || len(ids) > access.MaxSubjects {
		form.Fail(fault.Invalid("", "Tick from 1 to %d users first.", access.MaxSubjects))
	}
	return ids
}

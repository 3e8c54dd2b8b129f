package admin

import (
	"cmp"
	"errors"
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/profile"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

func matrixPath(c *web.Context) string { return ui.Path("/admin/users/%d/node-quotas", c.ID("id")) }

// GrantMatrix shows the Node quotas tab.
func GrantMatrix(c *web.Context) error {
	draft, err := readDraft(c, access.Matrix.Ticks)
	if err != nil {
		return err
	}
	return showGrantPage(c, http.StatusOK, draft)
}

// GrantPreview shows what the ticks on the screen would give.
func GrantPreview(c *web.Context) error {
	form := c.Form()
	ticks := readTicks(form)
	if err := form.Err(); err != nil {
		return err
	}
	draft, err := readDraft(c, func(access.Matrix) []access.Tick { return ticks })
	if err != nil {
		return err
	}
	return c.Fragment("Node quotas", view.GrantPreview(draft))
}

// GrantApply is the hard cut.
func GrantApply(c *web.Context) error {
	form := c.Form()
	ticks := readTicks(form)
	if err := form.Err(); err != nil {
		return err
	}
	_, err := c.Access.Apply(c.Ctx, c.ID("id"), ticks, form.Given("version"))
	if errors.Is(err, access.ErrMoved) {
		return showMoved(c, ticks, form.Text("marks"))
	}
	if err != nil {
		return err
	}
	if !c.IsHTMX() {
		return c.Done(matrixPath(c), "Applied.")
	}
	draft, err := readDraft(c, access.Matrix.Ticks)
	if err != nil {
		return err
	}
	return c.Show(view.GrantMatrix(draft, c.T("Applied.")))
}

// showMoved answers a refused Apply with the present matrix, what moved, and those of the ticks that still stand.
func showMoved(c *web.Context, ticks []access.Tick, marks string) error {
	draft, err := readDraft(c, func(matrix access.Matrix) []access.Tick { return matrix.Rebase(ticks, matrix.MovedSince(marks)) })
	if err != nil {
		return err
	}
	draft.Refused, draft.Moved = true, draft.Matrix.MovedSince(marks)
	if c.IsHTMX() {
		return c.ShowStatus(http.StatusConflict, view.GrantMatrix(draft, ""))
	}
	return showGrantPage(c, http.StatusConflict, draft)
}

func showGrantPage(c *web.Context, status int, draft view.Draft) error {
	proxy, err := c.Accounts.Proxy(draft.User)
	if err != nil {
		return err
	}
	own, err := c.Traffic.Cycle(c.Ctx, draft.User.ID)
	if err != nil {
		return err
	}
	return c.ShowStatus(status, view.GrantPage(draft, profile.URL(c.BaseURL(), proxy.SubscriptionToken), own))
}

func readDraft(c *web.Context, ticksOn func(access.Matrix) []access.Tick) (draft view.Draft, err error) {
	if draft.User, err = c.Accounts.Get(c.Ctx, c.ID("id")); err != nil {
		return draft, err
	}
	if draft.Matrix, err = c.Access.Matrix(c.Ctx, draft.User.ID); err != nil {
		return draft, err
	}
	if draft.Selection, err = draft.Matrix.Select(ticksOn(draft.Matrix)); err != nil {
		return draft, err
	}
	if draft.Preview, err = c.Profiles.With(c.Ctx, draft.User, draft.Selection.Cells); err != nil {
		return draft, err
	}
	draft.Quotas, err = c.Traffic.Quotas(c.Ctx, draft.User.ID)
	return draft, err
}

func readTicks(form *web.Input) []access.Tick {
	var ticks []access.Tick
	for _, id := range form.IDs("cell") {
		ticks = append(ticks, access.Tick{EndpointID: cmp.Or(form.Int("pick_"+ui.Digits(id)), id), Note: form.Text("note_" + ui.Digits(id))})
	}
	return ticks
}

package console

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/feature"
	view "github.com/stile-console/stile/views/console"
)

// Dashboard shows the user's start page. It reads only what the user may see.
func Dashboard(c *web.Context) (err error) {
	var board view.Board
	if c.Features.Enabled(feature.WebUsage) {
		if board.Standing, err = c.Ledger.Standing(c.Ctx, c.User.ID); err != nil {
			return err
		}
		if board.Today, err = c.Usage.Today(c.Ctx, c.User.ID, c.ReaderZone()); err != nil {
			return err
		}
	}
	if c.Features.Enabled(feature.WebNodes) {
		if err := addNodes(c, &board); err != nil {
			return err
		}
	}
	if c.Features.Enabled(feature.WebAnnouncements) {
		if board.Pinned, err = c.Support.Pinned(c.Ctx, c.User.ID); err != nil {
			return err
		}
	}
	if board.Subscription, err = c.Plans.Live(c.Ctx, access.OfUser(c.User.ID)); err != nil {
		return err
	}
	return c.Show(view.Dashboard(board))
}

func addNodes(c *web.Context, board *view.Board) error {
	matrix, err := c.Access.Matrix(c.Ctx, c.User.ID)
	if err != nil {
		return err
	}
	board.Cells = matrix.Ticked()
	board.Nodes.Lapse = matrix.Lapse()
	if len(board.Cells) == 0 {
		return nil
	}
	board.Quotas, err = c.Traffic.Quotas(c.Ctx, c.User.ID)
	if err != nil {
		return err
	}
	board.Nodes.Restart, err = restartFor(c, board.Quotas, board.Cells)
	return err
}

// Status tells anyone whether the service is up, and what maintenance is planned.
func Status(c *web.Context) error {
	if err := c.Ready(c.Ctx); err != nil {
		return err
	}
	return c.Show(view.Status())
}

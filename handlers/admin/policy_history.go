package admin

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	view "github.com/stile-console/stile/views/admin"
)

// PolicyHistory lists the policy's versions.
func PolicyHistory(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	versions, err := c.Policy.History(c.Ctx, c.Search(), paging)
	if err != nil {
		return err
	}
	losses, err := keyLosses(c)
	if err != nil {
		return err
	}
	return c.Show(view.HistoryPage(versions, c.Policy.Differences, losses))
}

// PolicyRestore makes an earlier version the newest.
func PolicyRestore(c *web.Context) error {
	form := c.Form()
	number, edit := form.OptionalInt("restore"), policyEdit(form)
	if number == nil {
		form.Fail(fault.Invalid("restore", "This is required."))
		return form.Err()
	}
	if err := form.Err(); err != nil {
		return err
	}
	edit.Reason = c.T("Restored version %d.", *number)
	if _, err := c.Policy.Restore(c.Ctx, *number, edit); err != nil {
		return err
	}
	return c.Done(settingsPath+"/history", "Restored version %d.", *number)
}

package admin

import (
	"errors"
	"net/http"
	"slices"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/feature"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

const settingsPath = "/admin/settings"

// FeatureMatrix shows every capability with its state.
func FeatureMatrix(c *web.Context) error { return c.Show(view.FeaturesPage(featureRows(c))) }

// FeatureSet sets one capability's state or audience, and answers with its row and the sidebar.
func FeatureSet(c *web.Context) error {
	form, key := c.Form(), c.Param("key")
	change := feature.Change{Version: form.Version(), Reason: form.Text("reason")}
	if audience := form.Given("audience"); audience != nil {
		change.Audiences = map[string]string{key: *audience}
	} else {
		change.States = map[string]string{key: form.Text("state")}
	}
	err := form.Err()
	if err == nil {
		c.Features.Policy, err = c.Policy.Apply(c.Ctx, change)
	}
	if errors.Is(err, feature.ErrStale) && c.IsHTMX() {
		// Any row may have moved, so all are sent with the new version.
		c.Response().Header().Set("HX-Retarget", "#feature-matrix")
		return c.ShowStatus(http.StatusConflict, view.FeatureClash(featureRows(c), fault.From(err)))
	}
	if err != nil {
		return err
	}
	row, err := c.Features.Policy.Find("", key)
	if err != nil {
		return err
	}
	if !c.IsHTMX() {
		return c.Done(settingsPath, "Saved.")
	}
	return c.Show(view.FeatureChanged(featureRow(c, row)))
}

// FeatureRestoreDefaults deletes every state override.
func FeatureRestoreDefaults(c *web.Context) error {
	form := c.Form()
	edit := policyEdit(form)
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Policy.RestoreDefaults(c.Ctx, edit); err != nil {
		return err
	}
	return c.Done(settingsPath, "The default states are back.")
}

func policyEdit(form *web.Input) feature.Edit {
	return feature.Edit{Version: form.Version(), Reason: form.Text("reason")}
}

func featureRows(c *web.Context) []view.FeatureRow {
	rows := make([]view.FeatureRow, len(c.Features.Policy.Rows))
	for i, row := range c.Features.Policy.Rows {
		rows[i] = featureRow(c, row)
	}
	return rows
}

// featureRow reads what a capability covers from the route table, so the page cannot differ from the gate.
func featureRow(c *web.Context, row feature.Row) view.FeatureRow {
	described := view.FeatureRow{Row: row}
	for _, route := range c.Table.Routes() {
		if !slices.Contains(route.Needs, row.Key) {
			continue
		}
		described.Routes = append(described.Routes, route.Method+" "+route.Path)
		for _, section := range ui.Navigation() {
			for _, entry := range section.Entries {
				if route.IsPage && entry.Path == route.Path {
					described.Menu = append(described.Menu, entry.Label)
				}
			}
		}
	}
	if row.Key == feature.Billing {
		// The settings page must work whatever else fails, so a count that cannot be read is left out.
		described.PendingOrders, _ = c.Billing.CountPending(c.Ctx)
	}
	return described
}

package admin

import (
	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/feature"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

const programsPath = settingsPath + "/programs"

// ProgramsShow shows root's own capabilities and the keys that read the policy.
func ProgramsShow(c *web.Context) error {
	paging, err := c.Paging()
	if err != nil {
		return err
	}
	page, err := c.Policy.PolicyKeys(c.Ctx, c.Search(), paging)
	if err != nil {
		return err
	}
	losses, err := keyLosses(c)
	if err != nil {
		return err
	}
	return c.Show(view.ProgramsPage(page, losses))
}

func keyLosses(c *web.Context) (view.KeyLosses, error) {
	holders, err := c.Access.ImpactOnFeatures(c.Ctx)
	if err != nil {
		return view.KeyLosses{}, err
	}
	planNames, err := c.Plans.NamesByFeature(c.Ctx)
	if err != nil {
		return view.KeyLosses{}, err
	}
	return view.KeyLosses{Holders: holders, PlanNames: planNames}, nil
}

// CapabilityAdd adds a capability of root's own.
func CapabilityAdd(c *web.Context) error {
	form := c.Form()
	if _, err := c.Policy.AddKey(c.Ctx, form.Text("key"), form.Text("description")); err != nil {
		return err
	}
	return c.Done(programsPath, "Added. It is hidden until you set it under Features.")
}

// CapabilityRemove removes a capability of root's own.
func CapabilityRemove(c *web.Context) error {
	if _, err := c.Policy.RemoveKey(c.Ctx, feature.Key(c.Param("key"))); err != nil {
		return err
	}
	return c.Done(programsPath, "Deleted.")
}

// PolicyKeyIssue issues a read-only key.
func PolicyKeyIssue(c *web.Context) error {
	_, token, err := c.Policy.IssuePolicyKey(c.Ctx, c.Form().Text("name"))
	if err != nil {
		return err
	}
	return c.Fragment("Policy key", ui.Reveal("Policy key", token, programsPath))
}

// PolicyKeyRevoke revokes a read-only key.
func PolicyKeyRevoke(c *web.Context) error {
	if err := c.Policy.RevokePolicyKey(c.Ctx, c.ID("id")); err != nil {
		return err
	}
	return c.Done(programsPath, "Revoked.")
}

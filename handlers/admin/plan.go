package admin

import (
	"cmp"
	"errors"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/plan"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

func planPath(c *web.Context) string { return ui.Path("/admin/plans/%d", c.ID("id")) }

// PlanList lists plans.
func PlanList(c *web.Context) error { return web.ShowList(c, c.Plans.List, view.Plans) }

// PlanNew shows the empty form.
func PlanNew(c *web.Context) error {
	resources, err := grantable(c)
	if err != nil {
		return err
	}
	return c.Show(view.NewPlan(resources))
}

// PlanShow shows a plan's form, and how its subscribers differ from its template.
func PlanShow(c *web.Context) error {
	plan, planErr := c.Plans.Get(c.Ctx, c.ID("id"))
	resources, resourcesErr := grantable(c)
	rollout, rolloutErr := c.Plans.PreviewRollout(c.Ctx, plan.ID)
	impact, impactErr := c.Plans.Impact(c.Ctx, plan.ID)
	if err := errors.Join(planErr, resourcesErr, rolloutErr, impactErr); err != nil {
		return err
	}
	return c.Show(view.Plan(plan, resources, rollout, impact))
}

// PlanCreate adds a plan.
func PlanCreate(c *web.Context) error {
	_, err := web.Submit(c, planInput, func(in plan.Input) (plan.Plan, error) { return c.Plans.Create(c.Ctx, in) })
	return c.DoneUnless(err, "/admin/plans", "The plan is added.")
}

// PlanUpdate changes a plan.
func PlanUpdate(c *web.Context) error {
	return c.DoneUnless(web.Save(c, planInput, c.Plans.Update), planPath(c), "Saved.")
}

// PlanApply applies a plan's template to its subscribers.
func PlanApply(c *web.Context) error {
	return c.DoneUnless(web.Save(c, (*web.Input).Version, c.Plans.ApplyToSubscribers), planPath(c), "Applied.")
}

// PlanDelete removes a plan.
func PlanDelete(c *web.Context) error {
	return c.DoneUnless(c.Plans.Delete(c.Ctx, c.ID("id")), "/admin/plans", "Deleted.")
}

func grantable(c *web.Context) (view.Resources, error) {
	catalog, err := c.Nodes.Catalog(c.Ctx)
	return view.Resources{Catalog: catalog, Features: c.Access.GrantableFeatures()}, err
}

func planInput(form *web.Input) plan.Input {
	template := plan.Template{NodeIDs: form.IDs("node_ids"), AgentIDs: form.IDs("forward_agent_ids")}
	for _, key := range form.Values("features") {
		template.Features = append(template.Features, feature.Key(key))
	}
	return plan.Input{
		Name: form.Given("name"), Slug: form.Given("slug"), Description: form.Given("description"), Version: form.Version(),
		Type: (*plan.Type)(form.Given("plan_type")), Status: (*plan.Status)(form.Given("status")),
		Price: new(form.Dollars("price_usd_micros")), TermDays: form.GivenInt("term_days"), TrialDays: form.GivenInt("trial_days"),
		IsPublic: new(form.Bool("is_public")), SoldTo: (*plan.Buyer)(form.Given("sold_to")), SortOrder: form.GivenInt("sort_order"),
		Template: &template,
		Limits: &plan.Limits{
			Spend5h: form.OptionalDollars("spend_5h_usd_micros"), Spend7d: form.OptionalDollars("spend_7d_usd_micros"),
			Spend30d: form.OptionalDollars("spend_30d_usd_micros"), TrafficBytes: *cmp.Or(optionalBytes(form, "traffic_bytes"), new(int64)),
			SpeedMbps: int(form.Int("speed_mbps")), Devices: int(form.Int("devices")), ForwardRules: int(form.Int("forward_rules")),
		},
	}
}

package admin

import (
	"cmp"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/plan"
	view "github.com/stile-console/stile/views/admin"
	"github.com/stile-console/stile/views/ui"
)

func planPath(c *web.Context) string { return ui.Path("/admin/plans/%d", c.ID("id")) }

// PlanList lists plans.
func PlanList(c *web.Context) error {
	query := c.Query()
	filter := query.PlanFilter()
	paging := query.Paging()
	if err := query.Err(); err != nil {
		return err
	}
	filter.WithArchived = true
	page, err := c.Plans.List(c.Ctx, filter, paging)
	if err != nil {
		return err
	}
	return c.Show(view.Plans(page))
}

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
	plan, err := c.Plans.Get(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	resources, err := grantable(c)
	if err != nil {
		return err
	}
	rollout, err := c.Plans.PreviewRollout(c.Ctx, plan.ID)
	if err != nil {
		return err
	}
	impact, err := c.Plans.Impact(c.Ctx, plan.ID)
	if err != nil {
		return err
	}
	hasCodes, err := c.Plans.HasCodes(c.Ctx, plan.ID)
	if err != nil {
		return err
	}
	earnings, err := c.Plans.Earnings(c.Ctx, plan.ID)
	if err != nil {
		return err
	}
	return c.Show(view.Plan(plan, resources, rollout, impact, hasCodes, earnings))
}

// PlanCreate adds a plan.
func PlanCreate(c *web.Context) error {
	form := c.Form()
	input := planInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Plans.Create(c.Ctx, input); err != nil {
		return err
	}
	return c.Done("/admin/plans", "The plan is added.")
}

// PlanUpdate changes a plan.
func PlanUpdate(c *web.Context) error {
	form := c.Form()
	input := planInput(form)
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Plans.Update(c.Ctx, c.ID("id"), input); err != nil {
		return err
	}
	return c.Done(planPath(c), "Saved.")
}

// PlanApply applies a plan's template to its subscribers.
func PlanApply(c *web.Context) error {
	form := c.Form()
	version := form.Version()
	if err := form.Err(); err != nil {
		return err
	}
	if _, err := c.Plans.ApplyToSubscribers(c.Ctx, c.ID("id"), version); err != nil {
		return err
	}
	return c.Done(planPath(c), "Applied.")
}

// PlanDelete removes a plan, or archives one that has codes.
func PlanDelete(c *web.Context) error {
	archived, err := c.Plans.Delete(c.Ctx, c.ID("id"))
	if err != nil {
		return err
	}
	if archived {
		return c.Done("/admin/plans", "Archived.")
	}
	return c.Done("/admin/plans", "Deleted.")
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
		Limits:   planLimits(form),
	}
}

func planLimits(form *web.Input) *plan.Limits {
	bytes := func(name string) int64 { return *cmp.Or(optionalBytes(form, name), new(int64)) }
	return &plan.Limits{
		Spend5h:           form.OptionalDollars("spend_5h_usd_micros"),
		Spend7d:           form.OptionalDollars("spend_7d_usd_micros"),
		Spend30d:          form.OptionalDollars("spend_30d_usd_micros"),
		Models:            check.Split(form.Text("models")),
		CallsPerMinute:    int(form.Int("calls_per_minute")),
		TrafficBytes:      bytes("traffic_bytes"),
		TotalTrafficBytes: bytes("total_traffic_bytes"),
		TrafficCycle:      plan.TrafficCycle(form.Text("traffic_cycle")),
		SpeedMbps:         int(form.Int("speed_mbps")),
		Devices:           int(form.Int("devices")),
		ForwardRules:      int(form.Int("forward_rules")),
	}
}

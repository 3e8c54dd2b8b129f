package web

import (
	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/billing"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/team"
)

// Choice reads a value that is empty or one of a list.
func Choice[S ~string](in *Input, name string, valid ...S) S {
	value := S(in.Text(name))
	if value != "" {
		in.Fail(check.OneOf(name, &value, valid...))
	}
	return value
}

// Resource reads resource_type, resource_id and resource_key.
func (in *Input) Resource() access.Resource {
	return access.Resource{
		ResourceType: Choice(in, "resource_type", access.ResourceNode, access.ResourceAgent, access.ResourceFeature),
		ResourceID:   in.Int("resource_id"), ResourceKey: in.Text("resource_key"),
	}
}

// Subject reads subject_type and subject_id.
func (in *Input) Subject() access.Subject {
	return access.Subject{SubjectType: Choice(in, "subject_type", access.SubjectUser, access.SubjectTeam), SubjectID: in.Int("subject_id")}
}

// EntitlementFilter reads the filters that the entitlements page and its API share.
func (in *Input) EntitlementFilter() access.Filter {
	return access.Filter{
		Search: in.Text("q"), Subject: in.Subject(), Resource: in.Resource(), SourceID: in.Int("source_id"),
		SourceType: Choice(in, "source_type", access.FromSubscription, access.FromDirect, access.FromPromotion, access.FromTrial),
		Status:     Choice(in, "status", access.Active, access.Expired, access.Revoked),
	}
}

// SubscriptionFilter reads the filters that the subscriptions page and its API share.
func (in *Input) SubscriptionFilter() plan.SubscriptionFilter {
	return plan.SubscriptionFilter{
		Search: in.Text("q"), Subject: in.Subject(), PlanID: in.Int("plan_id"),
		Status: Choice(in, "status", access.Active, access.Expired, access.Cancelled),
	}
}

// TeamFilter reads the filters that the teams page and its API share.
func (in *Input) TeamFilter() team.Filter {
	return team.Filter{Search: in.Text("q"), Status: Choice(in, "status", team.Active, team.Suspended, team.Deleted)}
}

// UserFilter reads the filters that the users page and its API share.
func (in *Input) UserFilter() account.Filter {
	return account.Filter{
		Search: in.Text("q"),
		Role:   Choice(in, "role", account.RoleUser, account.RoleRoot),
		Status: Choice(in, "status", account.Active, account.Disabled),
	}
}

// CodeFilter reads the filters that the codes page and its API share.
func (in *Input) CodeFilter() billing.CodeFilter {
	return billing.CodeFilter{Search: in.Text("q"), State: billing.CodeState(in.Text("state")), FromID: in.Int("from_id")}
}

// OrderFilter reads the filters that the orders page and its API share.
func (in *Input) OrderFilter() billing.OrderFilter {
	return billing.OrderFilter{
		Search: in.Text("q"), UserID: in.Int("user_id"), Flagged: in.Bool("flagged"),
		Status: Choice(in, "status", billing.Statuses...),
	}
}

// PlanFilter reads the filters that the plans page and its API share.
func (in *Input) PlanFilter() plan.Filter {
	return plan.Filter{Search: in.Text("q"), Status: Choice(in, "status", plan.Active, plan.Inactive, plan.Archived)}
}

// Search gives the text in a list's search box.
func (c *Context) Search() string { return c.QueryParam("q") }

// Paging reads the page of a list that has no filter but Search.
func (c *Context) Paging() (db.Paging, error) {
	query := c.Query()
	paging := query.Paging()
	return paging, query.Err()
}

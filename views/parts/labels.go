// Package parts holds the pieces about access, nodes and orders that the admin's pages and the user's share.
package parts

import (
	"context"
	"strings"

	"github.com/stile-console/stile/internal/phrase"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/node"
	"github.com/stile-console/stile/models/plan"
	"github.com/stile-console/stile/models/team"
	"github.com/stile-console/stile/models/traffic"
	"github.com/stile-console/stile/views/ui"
)

// RoleLabels names the roles of a team.
var RoleLabels = map[team.Role]phrase.Text{team.RoleOwner: "Owner", team.RoleAdmin: "Admin", team.RoleMember: "Member"}

// FeatureName names a capability.
func FeatureName(ctx context.Context, key feature.Key) string {
	if row, known := ui.VisitOf(ctx).Features.Policy.Row(key); known && !row.IsCustom() {
		return ui.T(ctx, row.Title)
	}
	return string(key)
}

// ResourceName names a resource with its kind.
func ResourceName(ctx context.Context, catalog *node.Catalog, resource access.Resource) string {
	switch resource.ResourceType {
	case access.ResourceFeature:
		return ui.T(ctx, "Feature: %s", FeatureName(ctx, feature.Key(resource.ResourceKey)))
	case access.ResourceAgent:
		agent, _ := catalog.Agent(resource.ResourceID)
		return ui.T(ctx, "Agent: %s", agent.Name)
	default:
		one, _ := catalog.Node(resource.ResourceID)
		return ui.T(ctx, "Node: %s", strings.TrimSpace(one.Name+" "+node.Protocol(resource.ResourceKey).Label()))
	}
}

// Origin says what made an entitlement.
func Origin(ctx context.Context, entitlement access.Entitlement) string {
	switch entitlement.SourceType {
	case access.FromSubscription:
		return ui.T(ctx, "Subscription to %s", entitlement.SourceName)
	case access.FromTrial:
		return ui.T(ctx, "Trial of %s", entitlement.SourceName)
	case access.FromPromotion:
		return ui.T(ctx, "Promotion: %s", entitlement.SourceName)
	default:
		if label := entitlement.Metadata.Label(); label != "" {
			return ui.T(ctx, "Direct grant with the old label %s", label)
		}
		return ui.T(ctx, "Direct grant")
	}
}

// Affected says whom a change reaches, for the question before it.
func Affected(ctx context.Context, impact access.Impact) string {
	names := strings.Join(impact.Names, ", ")
	switch {
	case impact.Count == 0:
		return ui.T(ctx, "It affects nobody.")
	case impact.Count > len(impact.Names):
		return ui.T(ctx, "It affects %s and %s more.", names, ui.Number(impact.Count-len(impact.Names)))
	default:
		return ui.T(ctx, "It affects %s.", names)
	}
}

// LimitLines describes each limit that a plan sets.
func LimitLines(ctx context.Context, limits plan.Limits) []string {
	var lines []string
	add := func(set bool, text phrase.Text, value any) {
		if set {
			lines = append(lines, ui.T(ctx, text, value))
		}
	}
	add(limits.Spend5h != nil, "%s per 5 hours", limits.Spend5h)
	add(limits.Spend7d != nil, "%s per 7 days", limits.Spend7d)
	add(limits.Spend30d != nil, "%s per 30 days", limits.Spend30d)
	add(limits.Models != nil, "Only for %s", strings.Join(limits.Models, ", "))
	add(limits.CallsPerMinute != 0, "%s calls a minute", ui.Number(limits.CallsPerMinute))
	add(limits.TotalTrafficBytes != 0, "%s per cycle on all nodes together", ui.Bytes(limits.TotalTrafficBytes))
	add(limits.TrafficBytes != 0, "%s per node and cycle", ui.Bytes(limits.TrafficBytes))
	if limits.LimitsTraffic() && limits.TrafficFollowsTerm() {
		lines = append(lines, ui.T(ctx, "A new cycle with each term, and every 30 days in it"))
	}
	add(limits.SpeedMbps != 0, "%s Mbps", ui.Number(limits.SpeedMbps))
	add(limits.Devices != 0, "Devices: %d", limits.Devices)
	add(limits.ForwardRules != 0, "Forward rules: %d", limits.ForwardRules)
	return lines
}

// TrafficBars charts traffic by day.
func TrafficBars(ctx context.Context, days []traffic.Day) ui.Bars {
	down, up := ui.Series{Name: ui.T(ctx, "Download")}, ui.Series{Name: ui.T(ctx, "Upload")}
	bars := ui.Bars{Title: "Traffic by day", Format: ui.Bytes, Binary: true}
	for _, day := range days {
		bars.Labels, down.Values, up.Values = append(bars.Labels, ui.Day(ctx, day.Start)), append(down.Values, day.Down), append(up.Values, day.Up)
	}
	bars.Series = []ui.Series{down, up}
	return bars
}

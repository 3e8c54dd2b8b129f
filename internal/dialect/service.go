package dialect

import "strings"

// The service tiers that have one name in every API.
const (
	// Standard is the service tier, and the region, of the plain price.
	Standard = "standard"
	Priority = "priority"
	Flex     = "flex"
)

// ServiceNamed gives the name under which prices list a service tier or a region, however an API spells it.
func ServiceNamed(written string) string {
	name := strings.ToLower(strings.TrimSpace(written))
	name = strings.TrimPrefix(name, "service_tier_")
	name = strings.TrimPrefix(name, "on_demand_")
	switch name {
	case "auto", "default", Standard, "standard_only", "on_demand", "unspecified", "global", "not_available":
		return Standard
	case "fast", Priority:
		return Priority
	default:
		return strings.Clone(name)
	}
}

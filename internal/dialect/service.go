package dialect

import "strings"

// The service tiers that have one name in every API.
const (
	// Standard is the service tier, and the region, of the plain price.
	Standard = "standard"
	Priority = "priority"
	Flex     = "flex"
)

// RegionField chooses where a model runs.
const RegionField = "inference_geo"

// ServiceFields are those of a request that choose a service tier or a region.
var ServiceFields = []string{"service_tier", "speed", RegionField}

// Service is a service tier or a region that a request asks for.
type Service struct {
	Named
	IsRegion bool
}

// Name is the one under which prices list it.
func (s Service) Name() string { return ServiceNamed(s.Value) }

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
	case Flex:
		return Flex
	default:
		return strings.Clone(name)
	}
}

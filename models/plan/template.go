package plan

import (
	"cmp"
	"slices"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/node"
)

// Template lists what a subscription to a plan is entitled to.
type Template struct {
	NodeIDs  []int64       `json:"node_ids"`
	AgentIDs []int64       `json:"forward_agent_ids"`
	Features []feature.Key `json:"features"`
}

// Resources lists the template's resources.
func (t Template) Resources() []access.Resource {
	var resources []access.Resource
	for _, id := range t.NodeIDs {
		resources = append(resources, access.OnNode(id, ""))
	}
	for _, id := range t.AgentIDs {
		resources = append(resources, access.OnAgent(id))
	}
	for _, key := range t.Features {
		resources = append(resources, access.OnFeature(key))
	}
	return resources
}

// checkTemplate checks that a template's resources exist, and gives it sorted and with no repeats.
func (s *Store) checkTemplate(tx *db.Tx, given Template) (Template, error) {
	catalog, err := node.ReadCatalog(tx.DB)
	if err != nil {
		return Template{}, err
	}
	nodeIDs := distinct(given.NodeIDs)
	for _, id := range nodeIDs {
		if _, exists := catalog.Node(id); !exists {
			return Template{}, fault.Invalid("resource_template.node_ids", "There is no node %d.", id)
		}
	}
	agentIDs := distinct(given.AgentIDs)
	for _, id := range agentIDs {
		if _, exists := catalog.Agent(id); !exists {
			return Template{}, fault.Invalid("resource_template.forward_agent_ids", "There is no agent %d.", id)
		}
	}
	features := distinct(given.Features)
	for i := range features {
		if err := check.OneOf("resource_template.features", &features[i], s.access.GrantableFeatures()...); err != nil {
			return Template{}, err
		}
	}
	// Two spellings of a feature may have become one.
	return Template{NodeIDs: nodeIDs, AgentIDs: agentIDs, Features: distinct(features)}, nil
}

// distinct gives a sorted copy with no repeats. It is never nil.
func distinct[T cmp.Ordered](values []T) []T {
	sorted := append([]T{}, values...)
	slices.Sort(sorted)
	return slices.Compact(sorted)
}

package access

import (
	"gorm.io/gorm"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/models/node"
)

// ResourceType is the kind of thing that an entitlement gives.
type ResourceType string

// The resource types.
const (
	ResourceNode    ResourceType = "node"
	ResourceAgent   ResourceType = "forward_agent"
	ResourceFeature ResourceType = "feature"
)

// Resource is what an entitlement gives. The key is a feature's, or narrows a node to one protocol.
type Resource struct {
	ResourceType ResourceType `json:"resource_type"`
	ResourceID   int64        `json:"resource_id"`
	ResourceKey  string       `json:"resource_key"`
}

// OnNode names one cell of a node, or all of them if the protocol is empty.
func OnNode(id int64, protocol node.Protocol) Resource {
	return Resource{ResourceType: ResourceNode, ResourceID: id, ResourceKey: string(protocol)}
}

// OnAgent names a forward agent.
func OnAgent(id int64) Resource { return Resource{ResourceType: ResourceAgent, ResourceID: id} }

// OnFeature names a feature.
func OnFeature(key feature.Key) Resource {
	return Resource{ResourceType: ResourceFeature, ResourceKey: string(key)}
}

// whole widens a cell to its node.
func (r Resource) whole() Resource {
	if r.ResourceType == ResourceNode {
		r.ResourceKey = ""
	}
	return r
}

// GrantableFeatures lists the features that have an audience.
func (s *Store) GrantableFeatures() []feature.Key {
	return s.policy().Keys(func(row feature.Row) bool { return row.HasAudience })
}

// checkResource settles a resource's spelling, and checks that it exists.
func (s *Store) checkResource(query *gorm.DB, r *Resource) error {
	err := s.checkSpelling(r)
	if err != nil {
		return err
	}
	switch r.ResourceType {
	case ResourceNode:
		_, err = db.ByID[node.Node](query, r.ResourceID)
	case ResourceAgent:
		_, err = db.ByID[node.Agent](query, r.ResourceID)
	}
	return fault.Blame("resource_id", err)
}

func (s *Store) checkSpelling(r *Resource) error {
	if err := check.OneOf("resource_type", &r.ResourceType, ResourceNode, ResourceAgent, ResourceFeature); err != nil {
		return err
	}
	switch {
	case r.ResourceType == ResourceFeature && r.ResourceID != 0:
		return fault.Invalid("resource_id", "A feature is named by its key alone.")
	case r.ResourceType == ResourceFeature:
		key := feature.Key(r.ResourceKey)
		err := check.OneOf("resource_key", &key, s.GrantableFeatures()...)
		r.ResourceKey = string(key)
		return err
	case r.ResourceID <= 0:
		return fault.Invalid("resource_id", "This is required.")
	case r.ResourceKey == "":
		return nil
	case r.ResourceType == ResourceAgent:
		return fault.Invalid("resource_key", "An agent is named by its id alone.")
	default:
		protocol, err := node.ParseProtocol("resource_key", r.ResourceKey)
		r.ResourceKey = string(protocol)
		return err
	}
}

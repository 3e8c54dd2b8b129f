package plan

import (
	"slices"

	"github.com/stile-console/stile/models/changelog"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/node"
)

// forgetMachine takes a node or an agent out of every template.
func forgetMachine(tx *db.Tx, kind node.Kind, id int64) error {
	if kind == node.KindAgent {
		return dropFromTemplates(tx, id, func(template *Template) *[]int64 { return &template.AgentIDs })
	}
	return dropFromTemplates(tx, id, func(template *Template) *[]int64 { return &template.NodeIDs })
}

// dropFromTemplates takes an item out of one list of every template.
func dropFromTemplates[T comparable](tx *db.Tx, item T, listOf func(*Template) *[]T) error {
	if err := changelog.Begin(tx, changelog.Anyone); err != nil {
		return err
	}
	plans, err := db.All[Plan](tx.DB)
	if err != nil {
		return err
	}
	for _, plan := range plans {
		list := listOf(&plan.Template)
		index := slices.Index(*list, item)
		if index < 0 {
			continue
		}
		*list = slices.Delete(*list, index, index+1)
		plan.Version++
		if err := tx.Store(&plan); err != nil {
			return err
		}
	}
	return nil
}

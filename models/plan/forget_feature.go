package plan

import (
	"context"

	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/feature"
)

// ForgetFeature takes a feature out of every template.
func ForgetFeature(tx *db.Tx, key feature.Key) error {
	return dropFromTemplates(tx, key, func(template *Template) *[]feature.Key { return &template.Features })
}

// NamesByFeature names the plans that ForgetFeature would change, for each feature.
func (s *Store) NamesByFeature(ctx context.Context) (map[feature.Key][]string, error) {
	plans, err := db.All[Plan](s.db.Read(ctx).Order("id"))
	if err != nil {
		return nil, err
	}
	names := map[feature.Key][]string{}
	for _, plan := range plans {
		for _, key := range plan.Template.Features {
			names[key] = append(names[key], plan.Name)
		}
	}
	return names, nil
}

package models

import (
	"context"

	"github.com/stile-console/stile/models/feature"
)

// AccessStores are the stores behind entitlements and nodes.
type AccessStores struct{}

func (s *Stores) wireAccess() {}

func (s *Stores) entitledFeatures(context.Context, int64) ([]feature.Key, error) { return nil, nil }

package admin

import (
	"context"
	"strings"

	"github.com/stile-console/stile/models/access"
	"github.com/stile-console/stile/models/feature"
	"github.com/stile-console/stile/views/parts"
	"github.com/stile-console/stile/views/ui"
)

// KeyLosses says who would lose each of root's own keys if it were removed.
type KeyLosses struct {
	Holders   map[feature.Key]access.Impact
	PlanNames map[feature.Key][]string
}

func (l KeyLosses) describe(ctx context.Context, key feature.Key) string {
	sentences := []string{
		ui.T(ctx, "The grants and schedules of %s go for good.", key),
		parts.Affected(ctx, l.Holders[key]),
	}
	if names := l.PlanNames[key]; len(names) > 0 {
		sentences = append(sentences, ui.T(ctx, "These plans lose it: %s.", strings.Join(names, ", ")))
	}
	return strings.Join(sentences, " ")
}

func (l KeyLosses) removalQuestion(ctx context.Context, key feature.Key) string {
	return ui.T(ctx, "Delete %s? Programs that ask for it get FLAG_NOT_FOUND.", key) + " " + l.describe(ctx, key)
}

// restoreQuestion is empty for a restore that removes no key, since another restore undoes that.
func (l KeyLosses) restoreQuestion(ctx context.Context, version feature.Version) string {
	removed := policyOf(ctx).KeysRemovedBy(version)
	if len(removed) == 0 {
		return ""
	}
	sentences := []string{ui.T(ctx, "Restore version %d, and delete the keys that it lacks?", version.Version)}
	for _, key := range removed {
		sentences = append(sentences, l.describe(ctx, key))
	}
	return strings.Join(sentences, " ")
}

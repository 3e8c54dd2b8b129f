package feature

import (
	"context"
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
)

const maxCustomKeys = 200

// AddKey adds a capability for other programs to read. It is hidden until it is set.
func (s *Store) AddKey(ctx context.Context, text, description string) (*Policy, error) {
	key := Key(strings.ToLower(strings.TrimSpace(text)))
	if !customKeyPattern.MatchString(string(key)) {
		return nil, fault.Invalid("key", "Use up to 64 letters, digits and . _ -, and start with a letter, as in payments.checkout.")
	}
	if key.IsAdmin() || strings.HasPrefix(string(key), "web_") {
		return nil, fault.Invalid("key", "Keys that start with web_ or admin_ are kept for Stile's own pages.")
	}
	if err := check.Line("description", &description, 200); err != nil {
		return nil, err
	}
	return s.edit(ctx, Edit{}, func(d *draft) error {
		if _, taken := d.policy.Row(key); taken {
			return fault.Conflict("This key exists already.").At("key")
		}
		if len(d.policy.Rows)-len(builtIn) >= maxCustomKeys {
			return fault.Conflict("You can have at most %d keys of your own.", maxCustomKeys)
		}
		d.forget(key)
		d.rows[customPrefix+string(key)] = description
		return nil
	})
}

// RemoveKey removes one of root's own capabilities, with its state, audience, schedules and grants.
func (s *Store) RemoveKey(ctx context.Context, key Key) (*Policy, error) {
	return s.edit(ctx, Edit{}, func(d *draft) error {
		if row, found := d.policy.Row(key); !found || !row.IsCustom() {
			return fault.NotFound()
		}
		d.forget(key)
		return nil
	})
}

func (d *draft) forget(key Key) {
	for _, prefix := range []string{customPrefix, disablePrefix, statePrefix, audiencePrefix} {
		delete(d.rows, prefix+string(key))
	}
	for _, name := range []string{viewListName, mutateListName} {
		if list, stored := d.rows[name]; stored {
			d.rows[name] = strings.Join(slices.DeleteFunc(splitList(list), func(item string) bool { return item == string(key) }), ",")
		}
	}
}

// Package apikey owns the keys with which users call the relay.
package apikey

import (
	"cmp"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/stile-console/stile/internal/check"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/internal/money"
	"github.com/stile-console/stile/internal/outbound"
	"github.com/stile-console/stile/internal/when"
	"github.com/stile-console/stile/internal/wildcard"
	"github.com/stile-console/stile/models/db"
	"github.com/stile-console/stile/models/price"
)

const (
	maxModels    = 1000
	maxAddresses = 200
)

// Status says whether a key works.
type Status string

// The statuses.
const (
	Active   Status = "active"
	Disabled Status = "disabled"
)

// Key is an API key. Its secret is stored only as a hash. An empty list of models or addresses allows all.
type Key struct {
	ID        int64          `json:"id"`
	UserID    int64          `json:"user_id"`
	Name      string         `json:"name"`
	Hint      string         `json:"hint"`
	Status    Status         `json:"status"`
	ExpiresAt *time.Time     `json:"expires_at"`
	SpendCap  *money.Micros  `json:"spend_cap_usd_micros"`
	Models    []string       `json:"models" gorm:"serializer:json"`
	Addresses []netip.Prefix `json:"addresses" gorm:"serializer:json"`
	CreatedAt time.Time      `json:"created_at"`
	KeyHash   string         `json:"-"`

	// Spent and LastUsedAt come from the books, and are filled in by Get and List.
	Spent      money.Micros `json:"spent_usd_micros" gorm:"-"`
	LastUsedAt *time.Time   `json:"last_used_at" gorm:"-"`
}

// TableName names the table for GORM.
func (Key) TableName() string { return "api_keys" }

// IsExpired reports a key whose time has run out.
func (k Key) IsExpired(now time.Time) bool { return k.ExpiresAt != nil && !now.Before(*k.ExpiresAt) }

var (
	errNoKey    = fault.New(fault.CodeUnauthorized, "Send an API key in the Authorization or x-api-key header.")
	errNotValid = fault.New(fault.CodeUnauthorized, "This API key is not valid.")
)

// CheckWorks refuses a key that is disabled or has expired.
func (k Key) CheckWorks(now time.Time) error {
	switch {
	case k.Status != Active:
		return errNotValid
	case k.IsExpired(now):
		return fault.New(fault.CodeUnauthorized, "This API key has expired.")
	default:
		return nil
	}
}

// Allows reports whether the key may call a model.
func (k Key) Allows(model string) bool {
	return len(k.Models) == 0 || slices.ContainsFunc(k.Models, func(pattern string) bool { return wildcard.Match(pattern, model) })
}

// Input creates or changes a key. What is left out stays as it is.
type Input struct {
	Name      *string                      `json:"name"`
	Status    *Status                      `json:"status"`
	ExpiresAt check.Nullable[time.Time]    `json:"expires_at"`
	SpendCap  check.Nullable[money.Micros] `json:"spend_cap_usd_micros"`
	Models    *[]string                    `json:"models"`
	Addresses *[]string                    `json:"addresses"`
}

func (in Input) applyTo(key *Key) error {
	check.Assign(&key.Name, in.Name)
	check.Assign(&key.Status, in.Status)
	check.Assign(&key.Models, in.Models)
	in.ExpiresAt.AssignTo(&key.ExpiresAt)
	in.SpendCap.AssignTo(&key.SpendCap)
	key.ExpiresAt = db.OptionalTime(key.ExpiresAt)
	return cmp.Or(
		check.Name("name", &key.Name, 80),
		check.OneOf("status", &key.Status, Active, Disabled),
		when.Check("expires_at", key.ExpiresAt),
		money.Between("spend_cap_usd_micros", *cmp.Or(key.SpendCap, new(money.Micros)), 0, money.Max),
		check.List("models", &key.Models, maxModels, price.MaxModelLength),
		in.applyAddresses(key),
	)
}

func (in Input) applyAddresses(key *Key) error {
	if in.Addresses == nil {
		return nil
	}
	networks, err := outbound.ParseNetworks(strings.Join(*in.Addresses, ","))
	if len(networks) > maxAddresses {
		return fault.Invalid("addresses", "List at most %d.", maxAddresses)
	}
	key.Addresses = append([]netip.Prefix{}, networks...)
	return fault.Blame("addresses", err)
}

// Package feature decides which capabilities are available, to whom, and why.
package feature

import (
	"slices"
	"strings"

	"github.com/stile-console/stile/internal/phrase"
)

// Key names a capability.
type Key string

// The built-in capabilities.
const (
	WebChat            Key = "web_chat"
	WebAnnouncements   Key = "web_announcements"
	WebTokens          Key = "web_tokens"
	WebModels          Key = "web_models"
	WebUsage           Key = "web_usage"
	WebNodes           Key = "web_nodes"
	WebForwarding      Key = "web_forwarding"
	WebTeams           Key = "web_teams"
	Registration       Key = "registration"
	Relay              Key = "relay"
	Billing            Key = "billing"
	Tickets            Key = "tickets"
	AdminChannels      Key = "admin_channels"
	AdminChannelGroups Key = "admin_channel_groups"
	AdminModels        Key = "admin_models"
	AdminUsers         Key = "admin_users"
	AdminUsage         Key = "admin_usage"
	AdminAnnouncements Key = "admin_announcements"
	AdminNodes         Key = "admin_nodes"
	AdminAccess        Key = "admin_access"
)

// IsAdmin reports a capability that only root ever sees.
func (k Key) IsAdmin() bool { return strings.HasPrefix(string(k), "admin_") }

// Capability is something that can be switched.
type Capability struct {
	Key Key
	// Title is empty for a key of root's own.
	Title phrase.Text
	// Default is hidden when left out.
	Default State
	// HasAudience says that it can be kept for entitled users.
	HasAudience bool
	// OffInSelfMode says that self mode locks it off.
	OffInSelfMode bool
}

// IsCustom reports a key that root added for other programs.
func (c Capability) IsCustom() bool { return c.Title == "" }

var builtIn = []Capability{
	{Key: WebChat, Title: "Chat", Default: Enabled, HasAudience: true},
	{Key: WebAnnouncements, Title: "Announcements", Default: Enabled, HasAudience: true},
	{Key: WebTokens, Title: "API keys", Default: Enabled, HasAudience: true},
	{Key: WebModels, Title: "Models", Default: Enabled, HasAudience: true},
	{Key: WebUsage, Title: "Usage", Default: Enabled, HasAudience: true},
	{Key: WebNodes, Title: "Nodes and subscription links", Default: Enabled, HasAudience: true},
	{Key: WebForwarding, Title: "Forwarding", Default: Enabled, HasAudience: true},
	{Key: WebTeams, Title: "Teams", Default: Enabled, HasAudience: true},
	{Key: Registration, Title: "Registration", Default: Disabled, OffInSelfMode: true},
	{Key: Relay, Title: "Relay", Default: Enabled, HasAudience: true},
	{Key: Billing, Title: "Billing", Default: Enabled, OffInSelfMode: true},
	{Key: Tickets, Title: "Tickets", Default: Enabled, HasAudience: true, OffInSelfMode: true},
	{Key: AdminChannels, Title: "Manage channels", Default: Enabled},
	{Key: AdminChannelGroups, Title: "Manage channel groups", Default: Enabled},
	{Key: AdminModels, Title: "Manage models and prices", Default: Enabled},
	{Key: AdminUsers, Title: "Manage users", Default: Enabled},
	{Key: AdminUsage, Title: "Usage of all users", Default: Enabled},
	{Key: AdminAnnouncements, Title: "Manage announcements", Default: Enabled},
	{Key: AdminNodes, Title: "Manage nodes and agents", Default: Enabled},
	{Key: AdminAccess, Title: "Manage plans, teams and entitlements", Default: Enabled},
}

// BuiltIn lists the built-in capabilities in the order of the matrix.
func BuiltIn() []Capability { return slices.Clone(builtIn) }

func builtInKeys() []Key {
	keys := make([]Key, len(builtIn))
	for i, capability := range builtIn {
		keys[i] = capability.Key
	}
	return keys
}

package ui

import (
	"context"
	"net/http"
	"strings"

	"github.com/stile-console/stile/internal/phrase"
)

// NavEntry is one link of the sidebar. The route table says who sees it.
type NavEntry struct {
	Path  string
	Label phrase.Text
	Icon  string
}

// NavSection is a titled run of entries.
type NavSection struct {
	Title   phrase.Text
	Entries []NavEntry
}

// Navigation is the one list behind the sidebar.
func Navigation() []NavSection {
	return []NavSection{
		{"Administration", []NavEntry{
			{Path: "/admin", Label: "Overview", Icon: "gauge"},
			{Path: "/admin/users", Label: "Users", Icon: "users"},
			{Path: "/admin/tickets", Label: "Ticket queue", Icon: "inbox"},
			{Path: "/admin/announcements", Label: "Manage announcements", Icon: "megaphone"},
			{Path: "/admin/import", Label: "Import", Icon: "import"},
			{Path: "/admin/audit", Label: "Audit log", Icon: "scroll-text"},
			{Path: "/admin/settings", Label: "Settings", Icon: "sliders-horizontal"},
		}},
		{"Relay", []NavEntry{
			{Path: "/admin/channels", Label: "Channels", Icon: "plug"},
			{Path: "/admin/channel-groups", Label: "Channel groups", Icon: "layers"},
			{Path: "/admin/models", Label: "Models and prices", Icon: "tags"},
			{Path: "/admin/usage", Label: "All usage", Icon: "chart-area"},
		}},
		{"Access", []NavEntry{
			{Path: "/admin/nodes", Label: "Nodes and endpoints", Icon: "server"},
			{Path: "/admin/agents", Label: "Forward agents", Icon: "waypoints"},
			{Path: "/admin/plans", Label: "Plans", Icon: "package"},
			{Path: "/admin/subscriptions", Label: "Subscriptions", Icon: "calendar-check"},
			{Path: "/admin/teams", Label: "All teams", Icon: "building"},
			{Path: "/admin/entitlements", Label: "Entitlements", Icon: "badge-check"},
		}},
		{"Billing", []NavEntry{
			{Path: "/admin/orders", Label: "Orders", Icon: "receipt"},
			{Path: "/admin/codes", Label: "Codes", Icon: "ticket"},
			{Path: "/admin/payments", Label: "Payment methods", Icon: "credit-card"},
		}},
		{"My console", []NavEntry{
			{Path: "/", Label: "Dashboard", Icon: "house"},
			{Path: "/chat", Label: "Chat", Icon: "message-square"},
			{Path: "/tokens", Label: "API keys", Icon: "key-round"},
			{Path: "/models", Label: "Models", Icon: "boxes"},
			{Path: "/usage", Label: "Usage", Icon: "chart-column"},
			{Path: "/nodes", Label: "Nodes", Icon: "globe"},
			{Path: "/forwarding", Label: "Forwarding", Icon: "route"},
		}},
		{"My account", []NavEntry{
			{Path: "/subscription", Label: "Subscription", Icon: "sparkles"},
			{Path: "/topup", Label: "Top up", Icon: "wallet"},
			{Path: "/teams", Label: "Teams", Icon: "users-round"},
			{Path: "/tickets", Label: "Tickets", Icon: "life-buoy"},
			{Path: "/announcements", Label: "Announcements", Icon: "bell"},
			{Path: "/account", Label: "Account", Icon: "circle-user"},
		}},
	}
}

// visibleNavigation keeps the entries that the visitor can open, or would get a teaser for.
func visibleNavigation(ctx context.Context) []NavSection {
	var sections []NavSection
	for _, section := range Navigation() {
		visible := NavSection{Title: section.Title}
		for _, entry := range section.Entries {
			if VisitOf(ctx).Reach(http.MethodGet, entry.Path) != Closed {
				visible.Entries = append(visible.Entries, entry)
			}
		}
		if len(visible.Entries) > 0 {
			sections = append(sections, visible)
		}
	}
	return sections
}

// Covers reports whether a path is the entry's page or one below it.
func (e NavEntry) Covers(path string) bool {
	return path == e.Path || (e.Path != "/admin" && strings.HasPrefix(path, e.Path+"/"))
}

// HomePath is the first page that the visitor can open.
func HomePath(ctx context.Context) string {
	for _, path := range []string{"/", "/admin"} {
		if CanGet(ctx, path) {
			return path
		}
	}
	return "/status"
}

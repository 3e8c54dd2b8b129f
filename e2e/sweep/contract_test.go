package sweep

import (
	"net/http"
	"slices"
	"strings"
)

// This file restates the contract apart from the code: which capability covers which path, who may call it, and what maintenance leaves open.

// covers maps a path to what it and all below it need. The longest entry wins, and the admin API follows the pages.
var covers = map[string]string{
	"/chat": "web_chat relay", "/announcements": "web_announcements", "/tokens": "web_tokens", "/models": "web_models",
	"/usage": "web_usage", "/api/usage": "web_usage", "/nodes": "web_nodes", "/api/sub": "web_nodes", "/forwarding": "web_forwarding",
	"/teams": "web_teams", "/register": "registration", "/v1": "relay", "/v1beta": "relay",
	"/tickets": "tickets", "/admin/tickets": "tickets",
	"/subscription": "billing", "/topup": "billing", "/pay": "billing", "/api/pay": "billing",
	"/admin/orders": "billing", "/admin/codes": "billing", "/admin/payments": "billing",
	"/admin/channels": "admin_channels", "/admin/channel-groups": "admin_channel_groups", "/admin/model-routes": "admin_channel_groups",
	"/admin/models": "admin_models", "/admin/prices": "admin_models", "/admin/usage": "admin_usage", "/admin/announcements": "admin_announcements",
	"/admin/nodes": "admin_nodes", "/admin/endpoints": "admin_nodes", "/admin/agents": "admin_nodes",
	"/admin/profile-templates": "admin_nodes",

	"/admin/channels/:id/prices": "admin_channels admin_models",

	"/admin/plans": "admin_access", "/admin/subscriptions": "admin_access", "/admin/teams": "admin_access",
	"/admin/entitlements": "admin_access", "/admin/promotions": "admin_access",
	"/admin/users": "admin_users", "/admin/users/plan": "admin_users admin_access", "/admin/users/:id/access": "admin_users admin_access",
	"/admin/users/:id/node-quotas": "admin_users admin_nodes", "/admin/users/:id/grants": "admin_users admin_nodes",
	"/admin/users/:id/quota-cycle": "admin_users admin_nodes", "/admin/users/:id/billing": "admin_users billing",
	"/admin/users/:id/traffic": "admin_users admin_nodes",
	"/admin/import":            "admin_users", "/admin/import/one-api": "admin_users admin_channels admin_models",
	"/admin/import/prices": "admin_users admin_models", "/admin/import/grants": "admin_users admin_nodes",
}

var (
	alwaysOpen = []string{
		"/status", "/healthz", "/readyz", "/metrics", "/static", "/setup", "/login", "/logout", "/admin/settings",
		"/api/admin/policy", "/api/policy", "/ofrep", "/api/v1/server/UniProxy", "/api/agent",
		"/api/v2/server/config", "/api/node/sync",
	}
	otherCore = []string{"/account", "/invite", "/reset", "/admin/audit"}
	// needNoCredential also holds the routes whose handlers check a credential of their own.
	needNoCredential = []string{
		"/status", "/healthz", "/readyz", "/static", "/setup", "/login", "/logout", "/invite", "/reset", "/register",
		"/api/pay", "/api/v1/server/UniProxy", "/api/agent",
		"/api/v2/server/config", "/api/node/sync",
	}
)

// needsOf gives the capabilities of a route, and false for one that the contract does not know.
func needsOf(method, pattern string) ([]string, bool) {
	if method == http.MethodOptions || pattern == "/" || pattern == "/admin" || under(pattern, alwaysOpen...) || under(pattern, otherCore...) {
		return nil, true
	}
	pattern = strings.Replace(pattern, "/api/admin/", "/admin/", 1)
	var longest string
	for prefix := range covers {
		if under(pattern, prefix) && len(prefix) > len(longest) {
			longest = prefix
		}
	}
	return strings.Fields(covers[longest]), longest != ""
}

type outcome string

const (
	reached     outcome = "reaches its handler"
	teaser      outcome = "gets a teaser"
	toSignIn    outcome = "is sent to sign in"
	stranger    outcome = "401"
	forbidden   outcome = "403"
	missing     outcome = "404"
	comingSoon  outcome = "409"
	unavailable outcome = "503"
)

// situation is one request under one policy. The state is that of one capability that the route needs.
type situation struct {
	pattern, method string
	// declared is false for a method that the path does not have.
	declared, page bool
	actor          string
	state          string
	// mode is normal, test, maintenance, or allowlisted for maintenance with every capability on both lists.
	mode string
}

func (s situation) expected() outcome {
	needs, _ := needsOf(s.method, s.pattern)
	closed := s.mode == "maintenance" || s.mode == "allowlisted"
	if closed && !s.openInMaintenance(needs) {
		return unavailable
	}
	if refusal := s.refusedCaller(); refusal != "" {
		return refusal
	}
	switch {
	case !s.declared:
		return missing
	case len(needs) == 0 || s.state == "enabled":
		return reached
	case s.state == "coming_soon" && s.page:
		return teaser
	case s.state == "coming_soon" && s.actor == "token" && under(s.pattern, "/api/admin"):
		return comingSoon
	case closed:
		return unavailable
	default:
		return missing
	}
}

func (s situation) openInMaintenance(needs []string) bool {
	viewing := (s.method == http.MethodGet || s.method == http.MethodHead) && !under(s.pattern, "/api/pay")
	switch {
	case !s.declared:
		return false
	case len(needs) > 0:
		return s.mode == "allowlisted" || (viewing && !slices.ContainsFunc(needs, func(key string) bool { return !strings.HasPrefix(key, "admin_") }))
	default:
		return s.method == http.MethodOptions || under(s.pattern, alwaysOpen...) || (s.actor == "root" && (s.pattern == "/admin" || s.pattern == "/admin/audit"))
	}
}

func (s situation) refusedCaller() outcome {
	when := func(refusals map[string]outcome) outcome { return refusals[s.actor] }
	switch {
	case under(s.pattern, "/admin"):
		return when(map[string]outcome{"anonymous": toSignIn, "token": toSignIn, "user": forbidden})
	case under(s.pattern, "/api/admin") || (s.declared && s.pattern == "/metrics"):
		return when(map[string]outcome{"anonymous": stranger, "user": forbidden})
	case s.declared && s.method == http.MethodOptions:
		return ""
	case under(s.pattern, "/v1", "/v1beta", "/api/usage"):
		return when(map[string]outcome{"anonymous": stranger, "token": stranger})
	case !s.declared || under(s.pattern, needNoCredential...):
		return ""
	case under(s.pattern, "/api/sub"):
		return when(map[string]outcome{"anonymous": missing, "token": missing})
	case s.pattern == "/api/policy":
		return when(map[string]outcome{"anonymous": stranger})
	case under(s.pattern, "/ofrep"):
		return when(map[string]outcome{"anonymous": stranger, "user": stranger, "root": stranger})
	default:
		return when(map[string]outcome{"anonymous": toSignIn, "token": toSignIn})
	}
}

package api

import (
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/feature"
)

// The guards of the policy's readers.
var (
	PolicyReader = &web.Guard{Name: "session, policy key or admin token", Admit: admitPolicyReader, Fail: web.FailJSON, Quiet: true}
	FlagReader   = &web.Guard{Name: "policy key or admin token", Admit: admitFlagReader, Fail: web.FailJSON, IgnoresCookies: true, Quiet: true}
)

func admitFlagReader(c *web.Context) error {
	if c.AcceptAdminToken(c.BearerToken()) {
		return nil
	}
	err := c.Policy.CheckPolicyKey(c.Ctx, c.BearerToken())
	if fault.Is(err, fault.CodeNotFound) {
		return web.Unauthorized()
	}
	return err
}

func admitPolicyReader(c *web.Context) error {
	if c.BearerToken() != "" {
		return admitFlagReader(c)
	}
	if err := c.ResumeSession(); err != nil || c.User.ID != 0 {
		return err
	}
	return web.Unauthorized()
}

type visiblePolicy struct {
	Version      int64                         `json:"policyVersion"`
	Mode         feature.Mode                  `json:"operationalMode"`
	Capabilities map[feature.Key]feature.State `json:"capabilities"`
}

type wholePolicy struct {
	visiblePolicy
	Message    string                           `json:"maintenanceMessage"`
	Audiences  map[feature.Key]feature.Audience `json:"audiences"`
	Allowlists map[feature.Action][]feature.Key `json:"allowlists"`
}

func describePolicy(policy *feature.Policy) wholePolicy {
	whole := wholePolicy{
		visiblePolicy: visiblePolicy{Version: policy.Version, Mode: policy.Mode, Capabilities: map[feature.Key]feature.State{}},
		Message:       policy.Message, Audiences: map[feature.Key]feature.Audience{},
		Allowlists: map[feature.Action][]feature.Key{feature.View: policy.Allowlist(feature.View), feature.Mutate: policy.Allowlist(feature.Mutate)},
	}
	for _, row := range policy.Rows {
		whole.Capabilities[row.Key] = row.State
		if row.HasAudience {
			whole.Audiences[row.Key] = row.Audience
		}
	}
	return whole
}

// PolicyVisible lists what the caller may see.
func PolicyVisible(c *web.Context) error {
	policy := c.Features.Policy
	return c.ReplyTagged(visiblePolicy{Version: policy.Version, Mode: policy.Mode, Capabilities: c.Features.Visible()})
}

// PolicyRead gives the whole effective policy.
func PolicyRead(c *web.Context) error {
	return c.Reply(http.StatusOK, describePolicy(c.Features.Policy))
}

// PolicyUpdate changes the policy.
func PolicyUpdate(c *web.Context) error {
	var change feature.Change
	if err := c.ReadJSON(&change); err != nil {
		return err
	}
	policy, err := c.Policy.Apply(c.Ctx, change)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, describePolicy(policy))
}

// PolicyRestoreDefaults deletes every state override.
func PolicyRestoreDefaults(c *web.Context) error {
	var edit feature.Edit
	if err := c.ReadJSON(&edit); err != nil {
		return err
	}
	policy, err := c.Policy.RestoreDefaults(c.Ctx, edit)
	if err != nil {
		return err
	}
	return c.Reply(http.StatusOK, describePolicy(policy))
}

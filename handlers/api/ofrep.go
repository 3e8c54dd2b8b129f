package api

import (
	"encoding/json"
	"io"
	"net/http"

	"github.com/stile-console/stile/handlers/web"
	"github.com/stile-console/stile/internal/fault"
	"github.com/stile-console/stile/models/account"
	"github.com/stile-console/stile/models/feature"
)

type flagValue struct {
	Key      feature.Key       `json:"key"`
	Value    bool              `json:"value"`
	Reason   string            `json:"reason"`
	Variant  feature.State     `json:"variant"`
	Metadata map[string]string `json:"metadata"`
}

type flagFailure struct {
	Key     string `json:"key,omitempty"`
	Code    string `json:"errorCode"`
	Details string `json:"errorDetails"`
}

// FlagEvaluate answers OFREP for one capability.
func FlagEvaluate(c *web.Context) error {
	return evaluate(c, func(features feature.Features) error {
		key := feature.Key(c.Param("key"))
		if _, err := features.Policy.Find("", string(key)); err != nil {
			return c.Reply(http.StatusNotFound, flagFailure{Key: string(key), Code: "FLAG_NOT_FOUND", Details: err.Error()})
		}
		return c.Reply(http.StatusOK, flagOf(features, key))
	})
}

// FlagsEvaluate answers OFREP for every capability.
func FlagsEvaluate(c *web.Context) error {
	return evaluate(c, func(features feature.Features) error {
		flags := make([]flagValue, len(features.Policy.Rows))
		for i, row := range features.Policy.Rows {
			flags[i] = flagOf(features, row.Key)
		}
		return c.ReplyTagged(map[string][]flagValue{"flags": flags})
	})
}

// flagOf never gives the reason DISABLED, on which some providers fall back to the caller's default.
func flagOf(features feature.Features, key feature.Key) flagValue {
	decision, state := features.Decide(feature.View, key), features.State(key)
	flag := flagValue{Key: key, Value: decision.Allow && state == feature.Enabled, Reason: "STATIC", Variant: state, Metadata: map[string]string{}}
	if decision.Rule == feature.ByAudience || key.IsAdmin() {
		flag.Reason = "TARGETING_MATCH"
	}
	if !decision.Allow {
		flag.Metadata["publicReason"] = string(decision.PublicReason)
	} else if !flag.Value {
		flag.Metadata["publicReason"] = string(feature.ReasonHidden)
	}
	return flag
}

// evaluate finds the targeted user's features. An unknown or disabled user is anonymous, because on an error a provider would use its default.
func evaluate(c *web.Context, answer func(features feature.Features) error) error {
	body, err := io.ReadAll(c.Request().Body)
	if err != nil {
		return err
	}
	var request struct {
		Context struct {
			TargetingKey string `json:"targetingKey"`
		} `json:"context"`
	}
	refuse := func(code, details string) error {
		return c.Reply(http.StatusBadRequest, flagFailure{Key: c.Param("key"), Code: code, Details: details})
	}
	switch {
	case !json.Valid(body):
		return refuse("PARSE_ERROR", "The body is not JSON.")
	case json.Unmarshal(body, &request) != nil:
		return refuse("INVALID_CONTEXT", "context must be an object, and its targetingKey a string.")
	case request.Context.TargetingKey == "":
		return refuse("TARGETING_KEY_MISSING", "Set context.targetingKey to a username.")
	}
	user, err := c.Accounts.ByName(c.Ctx, request.Context.TargetingKey)
	if err != nil && !fault.Is(err, fault.CodeNotFound) {
		return err
	}
	if !user.IsActive() {
		user = account.User{}
	}
	features, err := c.FeaturesOf(c.Ctx, c.Features.Policy, user)
	if err != nil {
		return err
	}
	return answer(features)
}

-- +goose Up

-- A rate that is null follows a plainer one. tiers and service_percent are JSON.
ALTER TABLE pricing_models ADD COLUMN cache_write_1h INTEGER;
ALTER TABLE pricing_models ADD COLUMN input_audio INTEGER;
ALTER TABLE pricing_models ADD COLUMN cache_read_audio INTEGER;
ALTER TABLE pricing_models ADD COLUMN output_audio INTEGER;
ALTER TABLE pricing_models ADD COLUMN input_image INTEGER;
ALTER TABLE pricing_models ADD COLUMN output_image INTEGER;
ALTER TABLE pricing_models ADD COLUMN search INTEGER;
ALTER TABLE pricing_models ADD COLUMN file_search INTEGER;
ALTER TABLE pricing_models ADD COLUMN unit_rate INTEGER;
ALTER TABLE pricing_models ADD COLUMN unit TEXT NOT NULL DEFAULT '';
ALTER TABLE pricing_models ADD COLUMN tiers TEXT;
ALTER TABLE pricing_models ADD COLUMN service_percent TEXT;

-- cost_percent is null for a channel whose cost is unknown.
ALTER TABLE channels ADD COLUMN cost_percent INTEGER;
ALTER TABLE channels ADD COLUMN cost_basis TEXT NOT NULL DEFAULT 'list';

-- charge_lines is JSON, or null where the four rates say all. upstream_cost is null where it is unknown.
ALTER TABLE usage_events ADD COLUMN charge_lines TEXT;
ALTER TABLE usage_events ADD COLUMN upstream_cost INTEGER;
ALTER TABLE usage_events ADD COLUMN plan_id INTEGER NOT NULL DEFAULT 0;

-- Sums over the calls whose cost is known, so those of before have none.
ALTER TABLE usage_rollups ADD COLUMN costed_calls INTEGER NOT NULL DEFAULT 0;
ALTER TABLE usage_rollups ADD COLUMN void_calls INTEGER NOT NULL DEFAULT 0;
ALTER TABLE usage_rollups ADD COLUMN costed_charge INTEGER NOT NULL DEFAULT 0;
ALTER TABLE usage_rollups ADD COLUMN upstream_cost INTEGER NOT NULL DEFAULT 0;
ALTER TABLE usage_rollups ADD COLUMN plan_costed INTEGER NOT NULL DEFAULT 0;
ALTER TABLE usage_rollups ADD COLUMN plan_upstream_cost INTEGER NOT NULL DEFAULT 0;
ALTER TABLE usage_rollups ADD COLUMN balance_costed INTEGER NOT NULL DEFAULT 0;
ALTER TABLE usage_rollups ADD COLUMN balance_upstream_cost INTEGER NOT NULL DEFAULT 0;

-- Searches that were not charged, since the price had no rate for them.
CREATE TABLE usage_free_searches (
  model TEXT NOT NULL PRIMARY KEY,
  searches INTEGER NOT NULL,
  last_second INTEGER NOT NULL
);

-- Earlier calls do not say which plan paid, so a plan that is there already has its costs only from this second.
ALTER TABLE plans ADD COLUMN costs_since INTEGER NOT NULL DEFAULT 0;
UPDATE plans SET costs_since = unixepoch();

-- A paid term outlives its subscription, and still counts in its plan's income.
ALTER TABLE subscription_payments ADD COLUMN plan_id INTEGER NOT NULL DEFAULT 0;
UPDATE subscription_payments SET plan_id = COALESCE((SELECT subscriptions.plan_id FROM subscriptions WHERE subscriptions.id = subscription_id), 0)
  WHERE plan_id = 0;
CREATE INDEX subscription_payments_by_plan ON subscription_payments (plan_id, kept_until);

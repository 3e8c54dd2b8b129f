-- +goose Up

-- MySQL has no ADD COLUMN IF NOT EXISTS. Last columns are added without rewriting a table.

-- A rate that is null follows a plainer one. tiers and service_percent are JSON.
SET @add_columns = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'pricing_models' AND column_name = 'cache_write_1h'
  ),
  'DO 0',
  'ALTER TABLE pricing_models
    ADD COLUMN cache_write_1h BIGINT,
    ADD COLUMN input_audio BIGINT,
    ADD COLUMN cache_read_audio BIGINT,
    ADD COLUMN output_audio BIGINT,
    ADD COLUMN input_image BIGINT,
    ADD COLUMN output_image BIGINT,
    ADD COLUMN search BIGINT,
    ADD COLUMN file_search BIGINT,
    ADD COLUMN unit_rate BIGINT,
    ADD COLUMN unit VARCHAR(32) NOT NULL DEFAULT '''',
    ADD COLUMN tiers TEXT,
    ADD COLUMN service_percent TEXT'
);
PREPARE add_columns FROM @add_columns;
EXECUTE add_columns;
DEALLOCATE PREPARE add_columns;

-- cost_percent is null for a channel whose cost is unknown.
SET @add_columns = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'channels' AND column_name = 'cost_percent'
  ),
  'DO 0',
  'ALTER TABLE channels
    ADD COLUMN cost_percent BIGINT,
    ADD COLUMN cost_basis VARCHAR(16) NOT NULL DEFAULT ''list'''
);
PREPARE add_columns FROM @add_columns;
EXECUTE add_columns;
DEALLOCATE PREPARE add_columns;

-- charge_lines is JSON, or null where the four rates say all. upstream_cost is null where it is unknown.
SET @add_columns = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'usage_events' AND column_name = 'charge_lines'
  ),
  'DO 0',
  'ALTER TABLE usage_events
    ADD COLUMN charge_lines TEXT,
    ADD COLUMN upstream_cost BIGINT,
    ADD COLUMN plan_id BIGINT NOT NULL DEFAULT 0'
);
PREPARE add_columns FROM @add_columns;
EXECUTE add_columns;
DEALLOCATE PREPARE add_columns;

-- Sums over the calls whose cost is known, so those of before have none.
SET @add_columns = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'usage_rollups' AND column_name = 'costed_calls'
  ),
  'DO 0',
  'ALTER TABLE usage_rollups
    ADD COLUMN costed_calls BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN void_calls BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN costed_charge BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN upstream_cost BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN plan_costed BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN plan_upstream_cost BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN balance_costed BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN balance_upstream_cost BIGINT NOT NULL DEFAULT 0'
);
PREPARE add_columns FROM @add_columns;
EXECUTE add_columns;
DEALLOCATE PREPARE add_columns;

-- Searches that were not charged, since the price had no rate for them.
CREATE TABLE IF NOT EXISTS usage_free_searches (
  model VARCHAR(190) NOT NULL PRIMARY KEY,
  searches BIGINT NOT NULL,
  last_second BIGINT NOT NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- Earlier calls do not say which plan paid, so a plan that is there already has its costs only from this second.
SET @add_columns = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'plans' AND column_name = 'costs_since'
  ),
  'DO 0',
  'ALTER TABLE plans ADD COLUMN costs_since BIGINT NOT NULL DEFAULT 0'
);
PREPARE add_columns FROM @add_columns;
EXECUTE add_columns;
DEALLOCATE PREPARE add_columns;

UPDATE plans SET costs_since = UNIX_TIMESTAMP() WHERE costs_since = 0;

-- A paid term outlives its subscription, and still counts in its plan's income.
SET @add_columns = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'subscription_payments' AND column_name = 'plan_id'
  ),
  'DO 0',
  'ALTER TABLE subscription_payments
    ADD COLUMN plan_id BIGINT NOT NULL DEFAULT 0,
    ADD KEY subscription_payments_by_plan (plan_id, kept_until)'
);
PREPARE add_columns FROM @add_columns;
EXECUTE add_columns;
DEALLOCATE PREPARE add_columns;

UPDATE subscription_payments SET plan_id = COALESCE((SELECT subscriptions.plan_id FROM subscriptions WHERE subscriptions.id = subscription_id), 0)
  WHERE plan_id = 0;

-- +goose Up

-- A paid term outlives its payer and its subscription, so it loses its foreign keys. The server chose their names.
SET @alter_table = COALESCE((
  SELECT CONCAT('ALTER TABLE subscription_payments ', GROUP_CONCAT(CONCAT('DROP FOREIGN KEY `', constraint_name, '`')))
  FROM information_schema.referential_constraints
  WHERE constraint_schema = DATABASE() AND table_name = 'subscription_payments'
), 'DO 0');
PREPARE alter_table FROM @alter_table;
EXECUTE alter_table;
DEALLOCATE PREPARE alter_table;

-- order_id is 0 for a purchase from the balance, and -1 where it is not known.
-- kept_until is before ends_at once days were removed. limits are the plan's at the purchase.
-- ending is empty unless the term was ended early. ended_at is in Unix microseconds.
SET @alter_table = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'subscription_payments' AND column_name = 'order_id'
  ),
  'DO 0',
  'ALTER TABLE subscription_payments
    ADD COLUMN order_id BIGINT NOT NULL DEFAULT -1,
    ADD COLUMN kept_until DATETIME(6),
    ADD COLUMN limits TEXT,
    ADD COLUMN traffic_before MEDIUMTEXT,
    ADD COLUMN earlier_stays MEDIUMTEXT,
    ADD COLUMN refunded_usd_micros BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN credited_usd_micros BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN forfeited_usd_micros BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN ending VARCHAR(16) NOT NULL DEFAULT '''',
    ADD COLUMN ended_at BIGINT NOT NULL DEFAULT 0,
    ADD KEY subscription_payments_by_order (order_id)'
);
PREPARE alter_table FROM @alter_table;
EXECUTE alter_table;
DEALLOCATE PREPARE alter_table;

-- A term was shortened if its subscription ends before it does, or if a later purchase starts within it.
UPDATE subscription_payments AS term
  JOIN subscriptions ON subscriptions.id = term.subscription_id
  LEFT JOIN plans ON plans.id = subscriptions.plan_id
  LEFT JOIN (
    SELECT earlier.id, MIN(later.starts_at) AS starts_at
    FROM subscription_payments AS earlier
    JOIN subscription_payments AS later ON later.subscription_id = earlier.subscription_id AND later.id > earlier.id
    GROUP BY earlier.id
  ) AS next_term ON next_term.id = term.id
SET
  term.kept_until = GREATEST(term.starts_at, LEAST(
    term.ends_at, subscriptions.expires_at, COALESCE(next_term.starts_at, term.ends_at)
  )),
  term.limits = plans.limits,
  term.ending = IF(subscriptions.status = 'cancelled', 'unrecorded', '')
WHERE term.kept_until IS NULL;

SET @alter_table = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'subscriptions' AND column_name = 'auto_renew'
  ),
  'DO 0',
  'ALTER TABLE subscriptions
    ADD COLUMN resumed_at DATETIME(6),
    ADD COLUMN code_until DATETIME(6),
    ADD COLUMN auto_renew BOOLEAN NOT NULL DEFAULT 0,
    ADD COLUMN renew_payer_id BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN renew_price_usd_micros BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN renew_term_days BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN renew_obstacle VARCHAR(16) NOT NULL DEFAULT '''',
    ADD KEY subscriptions_by_renewal (auto_renew, expires_at)'
);
PREPARE alter_table FROM @alter_table;
EXECUTE alter_table;
DEALLOCATE PREPARE alter_table;

-- The codes are grouped first, so that the engine indexes them by name.
UPDATE subscriptions SET code_until = expires_at
WHERE id IN (
  SELECT id FROM (
    SELECT DISTINCT held.id FROM subscriptions AS held
    JOIN users ON held.subject_type = 'user' AND users.id = held.subject_id
    JOIN (
      SELECT redeemed_by, plan_id, MAX(redeemed_at) AS last_at FROM codes GROUP BY redeemed_by, plan_id
    ) AS redeemed ON redeemed.redeemed_by = users.username AND redeemed.plan_id = held.plan_id
    WHERE redeemed.last_at >= held.starts_at
  ) AS from_codes
);

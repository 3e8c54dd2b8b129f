-- +goose Up

-- A paid term outlives its payer and its subscription, so it loses its foreign keys. SQLite has to copy it for that.
CREATE TABLE paid_terms_copy (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  subscription_id INTEGER NOT NULL,
  payer_id INTEGER NOT NULL,
  usd_micros INTEGER NOT NULL,
  starts_at DATETIME NOT NULL,
  ends_at DATETIME NOT NULL,
  -- 0 for a purchase from the balance, and -1 where it is not known.
  order_id INTEGER NOT NULL DEFAULT -1,
  -- Before ends_at once days were removed.
  kept_until DATETIME,
  -- The plan's limits at the purchase.
  limits TEXT,
  traffic_before TEXT,
  earlier_stays TEXT,
  refunded_usd_micros INTEGER NOT NULL DEFAULT 0,
  credited_usd_micros INTEGER NOT NULL DEFAULT 0,
  forfeited_usd_micros INTEGER NOT NULL DEFAULT 0,
  -- Empty unless it was ended early. ended_at is in Unix microseconds.
  ending TEXT NOT NULL DEFAULT '',
  ended_at INTEGER NOT NULL DEFAULT 0
);
INSERT INTO paid_terms_copy (id, subscription_id, payer_id, usd_micros, starts_at, ends_at)
  SELECT id, subscription_id, payer_id, usd_micros, starts_at, ends_at FROM subscription_payments;
DROP TABLE subscription_payments;
ALTER TABLE paid_terms_copy RENAME TO subscription_payments;
CREATE INDEX subscription_payments_by_subscription ON subscription_payments (subscription_id);
CREATE INDEX subscription_payments_by_payer ON subscription_payments (payer_id);
CREATE INDEX subscription_payments_by_order ON subscription_payments (order_id);

-- A term was shortened if its subscription ends before it does, or if a later purchase starts within it.
UPDATE subscription_payments AS term SET
  kept_until = MAX(starts_at, MIN(
    ends_at,
    (SELECT expires_at FROM subscriptions WHERE id = term.subscription_id),
    COALESCE((
      SELECT MIN(later.starts_at) FROM subscription_payments AS later
      WHERE later.subscription_id = term.subscription_id AND later.id > term.id
    ), ends_at)
  )),
  limits = (SELECT plans.limits FROM subscriptions JOIN plans ON plans.id = plan_id WHERE subscriptions.id = term.subscription_id),
  ending = (SELECT CASE status WHEN 'cancelled' THEN 'unrecorded' ELSE '' END FROM subscriptions WHERE id = term.subscription_id);

ALTER TABLE subscriptions ADD COLUMN resumed_at DATETIME;
ALTER TABLE subscriptions ADD COLUMN code_until DATETIME;
ALTER TABLE subscriptions ADD COLUMN auto_renew BOOLEAN NOT NULL DEFAULT 0;
ALTER TABLE subscriptions ADD COLUMN renew_payer_id INTEGER NOT NULL DEFAULT 0;
ALTER TABLE subscriptions ADD COLUMN renew_price_usd_micros INTEGER NOT NULL DEFAULT 0;
ALTER TABLE subscriptions ADD COLUMN renew_term_days INTEGER NOT NULL DEFAULT 0;
ALTER TABLE subscriptions ADD COLUMN renew_obstacle TEXT NOT NULL DEFAULT '';
CREATE INDEX subscriptions_by_renewal ON subscriptions (auto_renew, expires_at);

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

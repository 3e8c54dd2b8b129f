-- +goose Up

ALTER TABLE payment_methods ADD COLUMN archived BOOLEAN NOT NULL DEFAULT 0;
ALTER TABLE codes ADD COLUMN archived BOOLEAN NOT NULL DEFAULT 0;

-- The rest of an order's quote: its term, and the subscription that it would end, with that one's end.
ALTER TABLE orders ADD COLUMN term_days INTEGER NOT NULL DEFAULT 0;
ALTER TABLE orders ADD COLUMN replaces_id INTEGER NOT NULL DEFAULT 0;
ALTER TABLE orders ADD COLUMN replaces_until DATETIME;
-- The name by which the gateway's refunds refer to the payment, and what has left again, in the order's currency.
ALTER TABLE orders ADD COLUMN payment_id TEXT NOT NULL DEFAULT '';
ALTER TABLE orders ADD COLUMN refunded_micros INTEGER NOT NULL DEFAULT 0;
ALTER TABLE orders ADD COLUMN disputed_micros INTEGER NOT NULL DEFAULT 0;
CREATE INDEX orders_by_payment ON orders (payment_id);
CREATE INDEX orders_by_flag ON orders (flag);

CREATE TABLE order_steps (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  order_id INTEGER NOT NULL REFERENCES orders (id) ON DELETE CASCADE,
  kind TEXT NOT NULL,
  usd_micros INTEGER NOT NULL,
  amount_micros INTEGER NOT NULL,
  note TEXT NOT NULL,
  actor TEXT NOT NULL,
  created_at DATETIME NOT NULL
);
CREATE INDEX order_steps_by_order ON order_steps (order_id);

-- Every verified notice. One that is repeated has the same fingerprint, and is only counted.
CREATE TABLE payment_notices (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  method_id INTEGER NOT NULL REFERENCES payment_methods (id) ON DELETE CASCADE,
  order_id INTEGER REFERENCES orders (id) ON DELETE CASCADE,
  fingerprint TEXT NOT NULL,
  news TEXT NOT NULL,
  order_number TEXT NOT NULL,
  reference TEXT NOT NULL,
  payment_id TEXT NOT NULL,
  amount_micros INTEGER NOT NULL,
  currency TEXT NOT NULL,
  outcome TEXT NOT NULL,
  deliveries INTEGER NOT NULL,
  created_at DATETIME NOT NULL
);
CREATE UNIQUE INDEX payment_notices_by_fingerprint ON payment_notices (method_id, fingerprint);
CREATE INDEX payment_notices_by_order ON payment_notices (order_id);
CREATE INDEX payment_notices_by_payment ON payment_notices (payment_id);

-- An order that may still be paid gets today's term, and may replace only a subscription that it was placed under.
UPDATE orders SET
  term_days = COALESCE((SELECT term_days FROM plans WHERE plans.id = orders.plan_id), 0),
  replaces_id = COALESCE((
    SELECT id FROM subscriptions
    WHERE subject_type = CASE orders.team_id WHEN 0 THEN 'user' ELSE 'user_group' END
      AND subject_id = CASE orders.team_id WHEN 0 THEN orders.user_id ELSE orders.team_id END
      AND live AND plan_id <> orders.plan_id AND starts_at <= orders.created_at
  ), 0)
WHERE plan_id <> 0 AND status <> 'paid';
UPDATE orders SET replaces_until = (SELECT expires_at FROM subscriptions WHERE subscriptions.id = orders.replaces_id)
WHERE replaces_id <> 0;

-- The steps of an order that was paid already follow from its goods and its flag.
INSERT INTO order_steps (order_id, kind, usd_micros, amount_micros, note, actor, created_at)
  SELECT id, 'paid', usd_micros, amount_micros, '', '', paid_at FROM orders
  WHERE status = 'paid' AND NOT EXISTS (SELECT 1 FROM order_steps WHERE order_id = orders.id);
INSERT INTO order_steps (order_id, kind, usd_micros, amount_micros, note, actor, created_at)
  SELECT
    id, CASE WHEN flag = 'user_deleted' THEN 'held' WHEN plan_id = 0 OR flag <> '' THEN 'to_balance' ELSE 'to_term' END,
    usd_micros, 0, '', '', paid_at
  FROM orders
  WHERE status = 'paid' AND NOT EXISTS (SELECT 1 FROM order_steps WHERE order_id = orders.id AND kind <> 'paid');

-- +goose Up

SET @alter_table = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'payment_methods' AND column_name = 'archived'
  ),
  'DO 0',
  'ALTER TABLE payment_methods ADD COLUMN archived BOOLEAN NOT NULL DEFAULT 0'
);
PREPARE alter_table FROM @alter_table;
EXECUTE alter_table;
DEALLOCATE PREPARE alter_table;

SET @alter_table = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'codes' AND column_name = 'archived'
  ),
  'DO 0',
  'ALTER TABLE codes ADD COLUMN archived BOOLEAN NOT NULL DEFAULT 0'
);
PREPARE alter_table FROM @alter_table;
EXECUTE alter_table;
DEALLOCATE PREPARE alter_table;

-- The first three are the rest of an order's quote: its term, and the subscription that it would end, with that one's end.
-- Then come the name by which the gateway's refunds refer to the payment, and what has left again, in the order's currency.
SET @alter_table = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'orders' AND column_name = 'term_days'
  ),
  'DO 0',
  'ALTER TABLE orders
    ADD COLUMN term_days BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN replaces_id BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN replaces_until DATETIME(6),
    ADD COLUMN payment_id VARCHAR(255) NOT NULL DEFAULT '''',
    ADD COLUMN refunded_micros BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN disputed_micros BIGINT NOT NULL DEFAULT 0,
    ADD KEY orders_by_payment (payment_id),
    ADD KEY orders_by_flag (flag)'
);
PREPARE alter_table FROM @alter_table;
EXECUTE alter_table;
DEALLOCATE PREPARE alter_table;

CREATE TABLE IF NOT EXISTS order_steps (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  order_id BIGINT NOT NULL,
  kind VARCHAR(16) NOT NULL,
  usd_micros BIGINT NOT NULL,
  amount_micros BIGINT NOT NULL,
  note TEXT NOT NULL,
  actor VARCHAR(200) NOT NULL,
  created_at DATETIME(6) NOT NULL,
  KEY order_steps_by_order (order_id),
  FOREIGN KEY (order_id) REFERENCES orders (id) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- Every verified notice. One that is repeated has the same fingerprint, and is only counted.
CREATE TABLE IF NOT EXISTS payment_notices (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  method_id BIGINT NOT NULL,
  order_id BIGINT,
  fingerprint VARCHAR(64) NOT NULL,
  news VARCHAR(16) NOT NULL,
  order_number VARCHAR(64) NOT NULL,
  reference VARCHAR(255) NOT NULL,
  payment_id VARCHAR(255) NOT NULL,
  amount_micros BIGINT NOT NULL,
  currency VARCHAR(16) NOT NULL,
  outcome VARCHAR(16) NOT NULL,
  deliveries BIGINT NOT NULL,
  created_at DATETIME(6) NOT NULL,
  UNIQUE KEY payment_notices_by_fingerprint (method_id, fingerprint),
  KEY payment_notices_by_order (order_id),
  KEY payment_notices_by_payment (payment_id),
  FOREIGN KEY (method_id) REFERENCES payment_methods (id) ON DELETE CASCADE,
  FOREIGN KEY (order_id) REFERENCES orders (id) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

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

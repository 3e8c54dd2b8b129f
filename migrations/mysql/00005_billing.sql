-- +goose Up

CREATE TABLE IF NOT EXISTS payment_methods (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  name VARCHAR(80) NOT NULL,
  kind VARCHAR(16) NOT NULL,
  enabled BOOLEAN NOT NULL,
  currency VARCHAR(3) NOT NULL,
  -- Millionths of the currency for one dollar.
  rate_micros BIGINT NOT NULL,
  gateway_url TEXT NOT NULL,
  merchant_id VARCHAR(64) NOT NULL,
  pay_type VARCHAR(32) NOT NULL,
  secret TEXT NOT NULL,
  webhook_secret TEXT NOT NULL,
  instructions TEXT NOT NULL,
  version BIGINT NOT NULL,
  created_at DATETIME(6) NOT NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- An order outlives its user, method and plan, so it keeps their names.
CREATE TABLE IF NOT EXISTS orders (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  number VARCHAR(32) NOT NULL,
  user_id BIGINT,
  username VARCHAR(64) NOT NULL,
  method_id BIGINT,
  method_name VARCHAR(80) NOT NULL,
  method_kind VARCHAR(16) NOT NULL,
  -- 0 for a top-up, and for a plan that is not a team's.
  plan_id BIGINT NOT NULL,
  plan_name VARCHAR(200) NOT NULL,
  team_id BIGINT NOT NULL,
  usd_micros BIGINT NOT NULL,
  currency VARCHAR(3) NOT NULL,
  rate_micros BIGINT NOT NULL,
  amount_micros BIGINT NOT NULL,
  status VARCHAR(16) NOT NULL,
  flag VARCHAR(32) NOT NULL,
  reference VARCHAR(255) NOT NULL,
  checkout_url TEXT NOT NULL,
  created_at DATETIME(6) NOT NULL,
  paid_at DATETIME(6),
  UNIQUE KEY orders_by_number (number),
  KEY orders_by_user (user_id),
  KEY orders_by_method (method_id),
  KEY orders_by_status (status),
  FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE SET NULL,
  FOREIGN KEY (method_id) REFERENCES payment_methods (id) ON DELETE SET NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS codes (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  batch VARCHAR(80) NOT NULL,
  code_hash VARCHAR(64) NOT NULL,
  code TEXT NOT NULL,
  usd_micros BIGINT NOT NULL,
  plan_id BIGINT,
  expires_at DATETIME(6),
  redeemed_by VARCHAR(64) NOT NULL,
  redeemed_at DATETIME(6),
  created_at DATETIME(6) NOT NULL,
  UNIQUE KEY codes_by_hash (code_hash),
  KEY codes_by_batch (batch),
  KEY codes_by_plan (plan_id),
  FOREIGN KEY (plan_id) REFERENCES plans (id) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

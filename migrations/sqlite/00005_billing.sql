-- +goose Up

CREATE TABLE payment_methods (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL,
  kind TEXT NOT NULL,
  enabled BOOLEAN NOT NULL,
  currency TEXT NOT NULL,
  -- Millionths of the currency for one dollar.
  rate_micros INTEGER NOT NULL,
  gateway_url TEXT NOT NULL,
  merchant_id TEXT NOT NULL,
  pay_type TEXT NOT NULL,
  secret TEXT NOT NULL,
  webhook_secret TEXT NOT NULL,
  instructions TEXT NOT NULL,
  version INTEGER NOT NULL,
  created_at DATETIME NOT NULL
);

-- An order outlives its user, method and plan, so it keeps their names.
CREATE TABLE orders (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  number TEXT NOT NULL,
  user_id INTEGER REFERENCES users (id) ON DELETE SET NULL,
  username TEXT NOT NULL,
  method_id INTEGER REFERENCES payment_methods (id) ON DELETE SET NULL,
  method_name TEXT NOT NULL,
  method_kind TEXT NOT NULL,
  -- 0 for a top-up, and for a plan that is not a team's.
  plan_id INTEGER NOT NULL,
  plan_name TEXT NOT NULL,
  team_id INTEGER NOT NULL,
  usd_micros INTEGER NOT NULL,
  currency TEXT NOT NULL,
  rate_micros INTEGER NOT NULL,
  amount_micros INTEGER NOT NULL,
  status TEXT NOT NULL,
  flag TEXT NOT NULL,
  reference TEXT NOT NULL,
  checkout_url TEXT NOT NULL,
  created_at DATETIME NOT NULL,
  paid_at DATETIME
);
CREATE UNIQUE INDEX orders_by_number ON orders (number);
CREATE INDEX orders_by_user ON orders (user_id);
CREATE INDEX orders_by_method ON orders (method_id);
CREATE INDEX orders_by_status ON orders (status);

CREATE TABLE codes (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  batch TEXT NOT NULL,
  code_hash TEXT NOT NULL,
  code TEXT NOT NULL,
  usd_micros INTEGER NOT NULL,
  plan_id INTEGER REFERENCES plans (id) ON DELETE CASCADE,
  expires_at DATETIME,
  redeemed_by TEXT NOT NULL,
  redeemed_at DATETIME,
  created_at DATETIME NOT NULL
);
CREATE UNIQUE INDEX codes_by_hash ON codes (code_hash);
CREATE INDEX codes_by_batch ON codes (batch);
CREATE INDEX codes_by_plan ON codes (plan_id);

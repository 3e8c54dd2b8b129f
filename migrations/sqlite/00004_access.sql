-- +goose Up

CREATE TABLE teams (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL,
  slug TEXT NOT NULL,
  owner_id INTEGER NOT NULL REFERENCES users (id) ON DELETE RESTRICT,
  status TEXT NOT NULL,
  max_members INTEGER NOT NULL,
  metadata TEXT NOT NULL,
  version INTEGER NOT NULL,
  created_at DATETIME NOT NULL
);
CREATE UNIQUE INDEX teams_by_slug ON teams (slug);
CREATE INDEX teams_by_owner ON teams (owner_id);

CREATE TABLE team_members (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  team_id INTEGER NOT NULL REFERENCES teams (id) ON DELETE CASCADE,
  user_id INTEGER NOT NULL REFERENCES users (id) ON DELETE CASCADE,
  role TEXT NOT NULL,
  invited_by INTEGER REFERENCES users (id) ON DELETE SET NULL,
  joined_at DATETIME NOT NULL
);
CREATE UNIQUE INDEX team_members_by_team ON team_members (team_id, user_id);
CREATE INDEX team_members_by_user ON team_members (user_id);
CREATE INDEX team_members_by_inviter ON team_members (invited_by);

CREATE TABLE team_invites (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  team_id INTEGER NOT NULL REFERENCES teams (id) ON DELETE CASCADE,
  token TEXT NOT NULL,
  token_hash TEXT NOT NULL,
  created_by INTEGER NOT NULL REFERENCES users (id) ON DELETE CASCADE,
  created_at DATETIME NOT NULL,
  expires_at DATETIME NOT NULL
);
CREATE UNIQUE INDEX team_invites_by_token ON team_invites (token_hash);
CREATE INDEX team_invites_by_team ON team_invites (team_id);
CREATE INDEX team_invites_by_creator ON team_invites (created_by);

CREATE TABLE plans (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL,
  slug TEXT NOT NULL,
  description TEXT NOT NULL,
  plan_type TEXT NOT NULL,
  status TEXT NOT NULL,
  price_usd_micros INTEGER NOT NULL,
  term_days INTEGER NOT NULL,
  trial_days INTEGER NOT NULL,
  is_public BOOLEAN NOT NULL,
  sold_to TEXT NOT NULL,
  sort_order INTEGER NOT NULL,
  limits TEXT NOT NULL,
  resource_template TEXT NOT NULL,
  metadata TEXT NOT NULL,
  version INTEGER NOT NULL,
  created_at DATETIME NOT NULL
);
CREATE UNIQUE INDEX plans_by_slug ON plans (slug);

CREATE TABLE subscriptions (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  subject_type TEXT NOT NULL,
  subject_id INTEGER NOT NULL,
  plan_id INTEGER REFERENCES plans (id) ON DELETE SET NULL,
  plan_name TEXT NOT NULL,
  status TEXT NOT NULL,
  -- True while active and NULL afterwards, so that the unique key allows one live row and any history.
  live BOOLEAN,
  trial BOOLEAN NOT NULL,
  began_as_trial BOOLEAN NOT NULL,
  cancel_at_end BOOLEAN NOT NULL,
  starts_at DATETIME NOT NULL,
  expires_at DATETIME NOT NULL,
  version INTEGER NOT NULL
);
CREATE UNIQUE INDEX subscriptions_by_subject ON subscriptions (subject_type, subject_id, live);
CREATE INDEX subscriptions_by_plan ON subscriptions (plan_id, status);
CREATE INDEX subscriptions_by_expiry ON subscriptions (status, expires_at);

-- What was paid for which days, so that a change of plan can credit the rest.
CREATE TABLE subscription_payments (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  subscription_id INTEGER NOT NULL REFERENCES subscriptions (id) ON DELETE CASCADE,
  payer_id INTEGER NOT NULL REFERENCES users (id) ON DELETE CASCADE,
  usd_micros INTEGER NOT NULL,
  starts_at DATETIME NOT NULL,
  ends_at DATETIME NOT NULL
);
CREATE INDEX subscription_payments_by_subscription ON subscription_payments (subscription_id);
CREATE INDEX subscription_payments_by_payer ON subscription_payments (payer_id);

-- Users whose relay calls a plan has ever covered. Self mode refuses no one else.
CREATE TABLE covered_users (
  user_id INTEGER NOT NULL PRIMARY KEY REFERENCES users (id) ON DELETE CASCADE
);

CREATE TABLE promotions (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL,
  created_at DATETIME NOT NULL
);
CREATE UNIQUE INDEX promotions_by_name ON promotions (name);

CREATE TABLE entitlements (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  subject_type TEXT NOT NULL,
  subject_id INTEGER NOT NULL,
  resource_type TEXT NOT NULL,
  resource_id INTEGER NOT NULL,
  resource_key TEXT NOT NULL,
  source_type TEXT NOT NULL,
  source_id INTEGER NOT NULL,
  status TEXT NOT NULL,
  expires_at DATETIME,
  metadata TEXT NOT NULL,
  version INTEGER NOT NULL,
  created_at DATETIME NOT NULL
);
CREATE UNIQUE INDEX entitlements_by_subject ON entitlements (subject_type, subject_id, resource_type, resource_id, resource_key, source_type, source_id);
CREATE INDEX entitlements_by_resource ON entitlements (resource_type, resource_id);
CREATE INDEX entitlements_by_source ON entitlements (source_type, source_id);
CREATE INDEX entitlements_by_expiry ON entitlements (status, expires_at);

-- Masks one inherited entitlement, for one user and one protocol of its node.
CREATE TABLE exclusions (
  user_id INTEGER NOT NULL REFERENCES users (id) ON DELETE CASCADE,
  entitlement_id INTEGER NOT NULL REFERENCES entitlements (id) ON DELETE CASCADE,
  node_id INTEGER NOT NULL,
  protocol TEXT NOT NULL,
  PRIMARY KEY (user_id, entitlement_id, protocol)
);
CREATE INDEX exclusions_by_node ON exclusions (node_id);
CREATE INDEX exclusions_by_entitlement ON exclusions (entitlement_id);

-- The endpoint picked for a user's cell, and the entry's name. It grants nothing.
CREATE TABLE cell_choices (
  user_id INTEGER NOT NULL REFERENCES users (id) ON DELETE CASCADE,
  node_id INTEGER NOT NULL REFERENCES nodes (id) ON DELETE CASCADE,
  protocol TEXT NOT NULL,
  endpoint_id INTEGER REFERENCES endpoints (id) ON DELETE SET NULL,
  note TEXT NOT NULL,
  PRIMARY KEY (user_id, node_id, protocol)
);
CREATE INDEX cell_choices_by_node ON cell_choices (node_id);
CREATE INDEX cell_choices_by_endpoint ON cell_choices (endpoint_id);

-- Whose access or quota changed lately, in order, so that a node need not work out all its users again. 0 is anyone.
CREATE TABLE access_changes (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  changed_user INTEGER NOT NULL
);

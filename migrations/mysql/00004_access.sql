-- +goose Up

CREATE TABLE IF NOT EXISTS teams (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  name VARCHAR(80) NOT NULL,
  slug VARCHAR(64) NOT NULL,
  owner_id BIGINT NOT NULL,
  status VARCHAR(16) NOT NULL,
  max_members BIGINT NOT NULL,
  metadata MEDIUMTEXT NOT NULL,
  version BIGINT NOT NULL,
  created_at DATETIME(6) NOT NULL,
  FOREIGN KEY (owner_id) REFERENCES users (id) ON DELETE RESTRICT,
  UNIQUE KEY teams_by_slug (slug),
  KEY teams_by_owner (owner_id)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS team_members (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  team_id BIGINT NOT NULL,
  user_id BIGINT NOT NULL,
  role VARCHAR(16) NOT NULL,
  invited_by BIGINT,
  joined_at DATETIME(6) NOT NULL,
  FOREIGN KEY (team_id) REFERENCES teams (id) ON DELETE CASCADE,
  FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE CASCADE,
  FOREIGN KEY (invited_by) REFERENCES users (id) ON DELETE SET NULL,
  UNIQUE KEY team_members_by_team (team_id, user_id),
  KEY team_members_by_user (user_id),
  KEY team_members_by_inviter (invited_by)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS team_invites (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  team_id BIGINT NOT NULL,
  token VARCHAR(255) NOT NULL,
  token_hash VARCHAR(64) NOT NULL,
  created_by BIGINT NOT NULL,
  created_at DATETIME(6) NOT NULL,
  expires_at DATETIME(6) NOT NULL,
  FOREIGN KEY (team_id) REFERENCES teams (id) ON DELETE CASCADE,
  FOREIGN KEY (created_by) REFERENCES users (id) ON DELETE CASCADE,
  UNIQUE KEY team_invites_by_token (token_hash),
  KEY team_invites_by_team (team_id),
  KEY team_invites_by_creator (created_by)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS plans (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  name VARCHAR(80) NOT NULL,
  slug VARCHAR(64) NOT NULL,
  description MEDIUMTEXT NOT NULL,
  plan_type VARCHAR(16) NOT NULL,
  status VARCHAR(16) NOT NULL,
  price_usd_micros BIGINT NOT NULL,
  term_days BIGINT NOT NULL,
  trial_days BIGINT NOT NULL,
  is_public BOOLEAN NOT NULL,
  sold_to VARCHAR(8) NOT NULL,
  sort_order BIGINT NOT NULL,
  limits MEDIUMTEXT NOT NULL,
  resource_template MEDIUMTEXT NOT NULL,
  metadata MEDIUMTEXT NOT NULL,
  version BIGINT NOT NULL,
  created_at DATETIME(6) NOT NULL,
  UNIQUE KEY plans_by_slug (slug)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS subscriptions (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  subject_type VARCHAR(16) NOT NULL,
  subject_id BIGINT NOT NULL,
  plan_id BIGINT,
  plan_name VARCHAR(80) NOT NULL,
  status VARCHAR(16) NOT NULL,
  -- True while active and NULL afterwards, so that the unique key allows one live row and any history.
  live BOOLEAN,
  trial BOOLEAN NOT NULL,
  began_as_trial BOOLEAN NOT NULL,
  cancel_at_end BOOLEAN NOT NULL,
  starts_at DATETIME(6) NOT NULL,
  expires_at DATETIME(6) NOT NULL,
  version BIGINT NOT NULL,
  FOREIGN KEY (plan_id) REFERENCES plans (id) ON DELETE SET NULL,
  UNIQUE KEY subscriptions_by_subject (subject_type, subject_id, live),
  KEY subscriptions_by_plan (plan_id, status),
  KEY subscriptions_by_expiry (status, expires_at)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- What was paid for which days, so that a change of plan can credit the rest.
CREATE TABLE IF NOT EXISTS subscription_payments (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  subscription_id BIGINT NOT NULL,
  payer_id BIGINT NOT NULL,
  usd_micros BIGINT NOT NULL,
  starts_at DATETIME(6) NOT NULL,
  ends_at DATETIME(6) NOT NULL,
  FOREIGN KEY (subscription_id) REFERENCES subscriptions (id) ON DELETE CASCADE,
  FOREIGN KEY (payer_id) REFERENCES users (id) ON DELETE CASCADE,
  KEY subscription_payments_by_subscription (subscription_id),
  KEY subscription_payments_by_payer (payer_id)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- Users whose relay calls a plan has ever covered. Self mode refuses no one else.
CREATE TABLE IF NOT EXISTS covered_users (
  user_id BIGINT NOT NULL PRIMARY KEY,
  FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS promotions (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  name VARCHAR(80) NOT NULL,
  created_at DATETIME(6) NOT NULL,
  UNIQUE KEY promotions_by_name (name)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS entitlements (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  subject_type VARCHAR(16) NOT NULL,
  subject_id BIGINT NOT NULL,
  resource_type VARCHAR(16) NOT NULL,
  resource_id BIGINT NOT NULL,
  resource_key VARCHAR(64) NOT NULL,
  source_type VARCHAR(16) NOT NULL,
  source_id BIGINT NOT NULL,
  status VARCHAR(16) NOT NULL,
  expires_at DATETIME(6),
  metadata MEDIUMTEXT NOT NULL,
  version BIGINT NOT NULL,
  created_at DATETIME(6) NOT NULL,
  UNIQUE KEY entitlements_by_subject (subject_type, subject_id, resource_type, resource_id, resource_key, source_type, source_id),
  KEY entitlements_by_resource (resource_type, resource_id),
  KEY entitlements_by_source (source_type, source_id),
  KEY entitlements_by_expiry (status, expires_at)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- Masks one inherited entitlement, for one user and one protocol of its node.
CREATE TABLE IF NOT EXISTS exclusions (
  user_id BIGINT NOT NULL,
  entitlement_id BIGINT NOT NULL,
  node_id BIGINT NOT NULL,
  protocol VARCHAR(16) NOT NULL,
  FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE CASCADE,
  FOREIGN KEY (entitlement_id) REFERENCES entitlements (id) ON DELETE CASCADE,
  PRIMARY KEY (user_id, entitlement_id, protocol),
  KEY exclusions_by_node (node_id),
  KEY exclusions_by_entitlement (entitlement_id)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- The endpoint picked for a user's cell, and the entry's name. It grants nothing.
CREATE TABLE IF NOT EXISTS cell_choices (
  user_id BIGINT NOT NULL,
  node_id BIGINT NOT NULL,
  protocol VARCHAR(16) NOT NULL,
  endpoint_id BIGINT,
  note VARCHAR(80) NOT NULL,
  FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE CASCADE,
  FOREIGN KEY (node_id) REFERENCES nodes (id) ON DELETE CASCADE,
  FOREIGN KEY (endpoint_id) REFERENCES endpoints (id) ON DELETE SET NULL,
  PRIMARY KEY (user_id, node_id, protocol),
  KEY cell_choices_by_node (node_id),
  KEY cell_choices_by_endpoint (endpoint_id)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- Whose access or quota changed lately, in order, so that a node need not work out all its users again. 0 is anyone.
CREATE TABLE IF NOT EXISTS access_changes (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  changed_user BIGINT NOT NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- +goose Up

CREATE TABLE IF NOT EXISTS app_settings (
  name VARCHAR(190) NOT NULL PRIMARY KEY,
  value MEDIUMTEXT NOT NULL,
  updated_at DATETIME(6)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- Counts the changes to each cached topic, so that other processes notice them.
CREATE TABLE IF NOT EXISTS revisions (
  topic VARCHAR(40) NOT NULL PRIMARY KEY,
  revision BIGINT NOT NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- One row for each lock or shared job. Locking the row serialises work across replicas.
CREATE TABLE IF NOT EXISTS locks (
  name VARCHAR(80) NOT NULL PRIMARY KEY,
  held_until DATETIME(6) NOT NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS audit_events (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  created_at DATETIME(6) NOT NULL,
  actor_id BIGINT NOT NULL,
  actor_name VARCHAR(80) NOT NULL,
  address VARCHAR(64) NOT NULL,
  action VARCHAR(80) NOT NULL,
  target_type VARCHAR(40) NOT NULL,
  target_id BIGINT NOT NULL,
  before_json MEDIUMTEXT NOT NULL,
  after_json MEDIUMTEXT NOT NULL,
  KEY audit_events_by_time (created_at),
  KEY audit_events_by_target (target_type, target_id)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS users (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  username VARCHAR(64) NOT NULL,
  -- The name in lower case, so that both engines compare it alike.
  username_key VARCHAR(190) NOT NULL,
  password_hash VARCHAR(255) NOT NULL,
  role VARCHAR(16) NOT NULL,
  status VARCHAR(16) NOT NULL,
  email VARCHAR(254) NOT NULL,
  note VARCHAR(500) NOT NULL,
  language VARCHAR(16) NOT NULL,
  time_zone VARCHAR(64) NOT NULL,
  totp_secret VARCHAR(255) NOT NULL,
  totp_enabled BOOLEAN NOT NULL,
  totp_last_step BIGINT NOT NULL,
  subscription_token_hash VARCHAR(64) NOT NULL,
  subscription_token VARCHAR(255) NOT NULL,
  proxy_uuid VARCHAR(255) NOT NULL,
  version BIGINT NOT NULL,
  created_at DATETIME(6) NOT NULL,
  UNIQUE KEY users_by_name (username_key),
  UNIQUE KEY users_by_subscription_token (subscription_token_hash),
  KEY users_by_role (role, status)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS sessions (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  user_id BIGINT NOT NULL,
  token_hash VARCHAR(64) NOT NULL,
  awaits_code BOOLEAN NOT NULL,
  address VARCHAR(64) NOT NULL,
  user_agent VARCHAR(255) NOT NULL,
  created_at DATETIME(6) NOT NULL,
  expires_at DATETIME(6) NOT NULL,
  FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE CASCADE,
  UNIQUE KEY sessions_by_token (token_hash),
  KEY sessions_by_user (user_id)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS recovery_codes (
  user_id BIGINT NOT NULL,
  code_hash VARCHAR(64) NOT NULL,
  FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE CASCADE,
  PRIMARY KEY (user_id, code_hash)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- Set-up, invitation and password reset links.
CREATE TABLE IF NOT EXISTS one_time_links (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  purpose VARCHAR(16) NOT NULL,
  token_hash VARCHAR(64) NOT NULL,
  user_id BIGINT,
  note VARCHAR(200) NOT NULL,
  created_at DATETIME(6) NOT NULL,
  expires_at DATETIME(6) NOT NULL,
  FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE CASCADE,
  UNIQUE KEY one_time_links_by_token (token_hash),
  KEY one_time_links_by_user (user_id)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS throttles (
  bucket VARCHAR(64) NOT NULL PRIMARY KEY,
  attempts BIGINT NOT NULL,
  resets_at DATETIME(6) NOT NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS policy_versions (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  version BIGINT NOT NULL,
  created_at DATETIME(6) NOT NULL,
  actor_name VARCHAR(80) NOT NULL,
  reason VARCHAR(200) NOT NULL,
  before_json MEDIUMTEXT NOT NULL,
  after_json MEDIUMTEXT NOT NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS policy_schedules (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  kind VARCHAR(16) NOT NULL,
  capability VARCHAR(64) NOT NULL,
  state VARCHAR(16) NOT NULL,
  message VARCHAR(500) NOT NULL,
  starts_at DATETIME(6) NOT NULL,
  ends_at DATETIME(6),
  status VARCHAR(16) NOT NULL,
  created_by VARCHAR(80) NOT NULL,
  replaced_json MEDIUMTEXT NOT NULL,
  KEY policy_schedules_by_status (status, starts_at)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS policy_keys (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  name VARCHAR(80) NOT NULL,
  key_hash VARCHAR(64) NOT NULL,
  created_at DATETIME(6) NOT NULL,
  UNIQUE KEY policy_keys_by_hash (key_hash)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

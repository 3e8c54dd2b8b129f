-- +goose Up

CREATE TABLE app_settings (
  name TEXT NOT NULL PRIMARY KEY,
  value TEXT NOT NULL,
  updated_at DATETIME
);

-- Counts the changes to each cached topic, so that other processes notice them.
CREATE TABLE revisions (
  topic TEXT NOT NULL PRIMARY KEY,
  revision INTEGER NOT NULL
);

-- One row for each lock or shared job. Locking the row serialises work across replicas.
CREATE TABLE locks (
  name TEXT NOT NULL PRIMARY KEY,
  held_until DATETIME NOT NULL
);

CREATE TABLE audit_events (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  created_at DATETIME NOT NULL,
  actor_id INTEGER NOT NULL,
  actor_name TEXT NOT NULL,
  address TEXT NOT NULL,
  action TEXT NOT NULL,
  target_type TEXT NOT NULL,
  target_id INTEGER NOT NULL,
  before_json TEXT NOT NULL,
  after_json TEXT NOT NULL
);
CREATE INDEX audit_events_by_time ON audit_events (created_at);
CREATE INDEX audit_events_by_target ON audit_events (target_type, target_id);

CREATE TABLE users (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  username TEXT NOT NULL,
  -- The name in lower case, so that both engines compare it alike.
  username_key TEXT NOT NULL,
  password_hash TEXT NOT NULL,
  role TEXT NOT NULL,
  status TEXT NOT NULL,
  email TEXT NOT NULL,
  note TEXT NOT NULL,
  language TEXT NOT NULL,
  time_zone TEXT NOT NULL,
  totp_secret TEXT NOT NULL,
  totp_enabled BOOLEAN NOT NULL,
  totp_last_step INTEGER NOT NULL,
  subscription_token_hash TEXT NOT NULL,
  subscription_token TEXT NOT NULL,
  proxy_uuid TEXT NOT NULL,
  version INTEGER NOT NULL,
  created_at DATETIME NOT NULL
);
CREATE UNIQUE INDEX users_by_name ON users (username_key);
CREATE UNIQUE INDEX users_by_subscription_token ON users (subscription_token_hash);
CREATE INDEX users_by_role ON users (role, status);

CREATE TABLE sessions (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  user_id INTEGER NOT NULL REFERENCES users (id) ON DELETE CASCADE,
  token_hash TEXT NOT NULL,
  awaits_code BOOLEAN NOT NULL,
  address TEXT NOT NULL,
  user_agent TEXT NOT NULL,
  created_at DATETIME NOT NULL,
  expires_at DATETIME NOT NULL
);
CREATE UNIQUE INDEX sessions_by_token ON sessions (token_hash);
CREATE INDEX sessions_by_user ON sessions (user_id);

CREATE TABLE recovery_codes (
  user_id INTEGER NOT NULL REFERENCES users (id) ON DELETE CASCADE,
  code_hash TEXT NOT NULL,
  PRIMARY KEY (user_id, code_hash)
);

-- Set-up, invitation and password reset links.
CREATE TABLE one_time_links (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  purpose TEXT NOT NULL,
  token_hash TEXT NOT NULL,
  user_id INTEGER REFERENCES users (id) ON DELETE CASCADE,
  note TEXT NOT NULL,
  created_at DATETIME NOT NULL,
  expires_at DATETIME NOT NULL
);
CREATE UNIQUE INDEX one_time_links_by_token ON one_time_links (token_hash);
CREATE INDEX one_time_links_by_user ON one_time_links (user_id);

CREATE TABLE throttles (
  bucket TEXT NOT NULL PRIMARY KEY,
  attempts INTEGER NOT NULL,
  resets_at DATETIME NOT NULL
);

CREATE TABLE policy_versions (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  version INTEGER NOT NULL,
  created_at DATETIME NOT NULL,
  actor_name TEXT NOT NULL,
  reason TEXT NOT NULL,
  before_json TEXT NOT NULL,
  after_json TEXT NOT NULL
);

CREATE TABLE policy_schedules (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  kind TEXT NOT NULL,
  capability TEXT NOT NULL,
  state TEXT NOT NULL,
  message TEXT NOT NULL,
  starts_at DATETIME NOT NULL,
  ends_at DATETIME,
  status TEXT NOT NULL,
  created_by TEXT NOT NULL,
  replaced_json TEXT NOT NULL
);
CREATE INDEX policy_schedules_by_status ON policy_schedules (status, starts_at);

CREATE TABLE policy_keys (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL,
  key_hash TEXT NOT NULL,
  created_at DATETIME NOT NULL
);
CREATE UNIQUE INDEX policy_keys_by_hash ON policy_keys (key_hash);

-- +goose Up

CREATE TABLE nodes (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL,
  host TEXT NOT NULL,
  token TEXT NOT NULL,
  paused BOOLEAN NOT NULL,
  -- The day of the month on which quotas start over; 0 is never.
  reset_day INTEGER NOT NULL,
  reset_time_zone TEXT NOT NULL,
  poll_seconds INTEGER NOT NULL,
  version INTEGER NOT NULL,
  created_at DATETIME NOT NULL
);

CREATE TABLE endpoints (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  node_id INTEGER NOT NULL REFERENCES nodes (id) ON DELETE CASCADE,
  protocol TEXT NOT NULL,
  port INTEGER NOT NULL,
  name TEXT NOT NULL,
  settings TEXT NOT NULL,
  secrets TEXT NOT NULL,
  paused BOOLEAN NOT NULL,
  version INTEGER NOT NULL,
  created_at DATETIME NOT NULL
);
CREATE INDEX endpoints_by_node ON endpoints (node_id);

CREATE TABLE endpoint_heartbeats (
  endpoint_id INTEGER NOT NULL PRIMARY KEY REFERENCES endpoints (id) ON DELETE CASCADE,
  seen_at DATETIME NOT NULL
);

-- Who has used a QUIC endpoint since its last restart, and with which credential. A row outlives its user, whose session does too.
CREATE TABLE quic_sessions (
  endpoint_id INTEGER NOT NULL,
  holder_id INTEGER NOT NULL,
  credential_hash TEXT NOT NULL,
  FOREIGN KEY (endpoint_id) REFERENCES endpoints (id) ON DELETE CASCADE,
  PRIMARY KEY (endpoint_id, holder_id)
);

CREATE TABLE endpoint_restarts (
  endpoint_id INTEGER NOT NULL PRIMARY KEY,
  restarts INTEGER NOT NULL,
  FOREIGN KEY (endpoint_id) REFERENCES endpoints (id) ON DELETE CASCADE
);

-- The addresses from which users were last seen connected.
CREATE TABLE online_addresses (
  endpoint_id INTEGER NOT NULL REFERENCES endpoints (id) ON DELETE CASCADE,
  user_id INTEGER NOT NULL REFERENCES users (id) ON DELETE CASCADE,
  address TEXT NOT NULL,
  expires_at DATETIME NOT NULL,
  PRIMARY KEY (endpoint_id, user_id, address)
);
CREATE INDEX online_addresses_by_user ON online_addresses (user_id);

CREATE TABLE node_quotas (
  user_id INTEGER NOT NULL REFERENCES users (id) ON DELETE CASCADE,
  node_id INTEGER NOT NULL REFERENCES nodes (id) ON DELETE CASCADE,
  limit_bytes INTEGER,
  reset_source TEXT NOT NULL,
  PRIMARY KEY (user_id, node_id)
);
CREATE INDEX node_quotas_by_node ON node_quotas (node_id);

CREATE TABLE user_cycles (
  user_id INTEGER NOT NULL PRIMARY KEY REFERENCES users (id) ON DELETE CASCADE,
  reset_day INTEGER NOT NULL,
  reset_time_zone TEXT NOT NULL
);

-- Running totals. Times are Unix seconds.
CREATE TABLE traffic_meters (
  user_id INTEGER NOT NULL REFERENCES users (id) ON DELETE CASCADE,
  node_id INTEGER NOT NULL REFERENCES nodes (id) ON DELETE CASCADE,
  cycle_start INTEGER NOT NULL,
  up_bytes INTEGER NOT NULL,
  down_bytes INTEGER NOT NULL,
  lifetime_up_bytes INTEGER NOT NULL,
  lifetime_down_bytes INTEGER NOT NULL,
  counted_at INTEGER NOT NULL,
  PRIMARY KEY (user_id, node_id)
);
CREATE INDEX traffic_meters_by_node ON traffic_meters (node_id);

CREATE TABLE user_traffic_hours (
  user_id INTEGER NOT NULL REFERENCES users (id) ON DELETE CASCADE,
  node_id INTEGER NOT NULL REFERENCES nodes (id) ON DELETE CASCADE,
  hour_start INTEGER NOT NULL,
  up_bytes INTEGER NOT NULL,
  down_bytes INTEGER NOT NULL,
  PRIMARY KEY (user_id, node_id, hour_start)
);
CREATE INDEX user_traffic_hours_by_node ON user_traffic_hours (node_id, hour_start);

CREATE TABLE node_traffic_hours (
  node_id INTEGER NOT NULL REFERENCES nodes (id) ON DELETE CASCADE,
  hour_start INTEGER NOT NULL,
  up_bytes INTEGER NOT NULL,
  down_bytes INTEGER NOT NULL,
  PRIMARY KEY (node_id, hour_start)
);

CREATE TABLE forward_agents (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL,
  host TEXT NOT NULL,
  port_min INTEGER NOT NULL,
  port_max INTEGER NOT NULL,
  token TEXT NOT NULL,
  token_hash TEXT NOT NULL,
  last_seen_at DATETIME,
  version INTEGER NOT NULL,
  created_at DATETIME NOT NULL
);
CREATE UNIQUE INDEX forward_agents_by_token ON forward_agents (token_hash);

CREATE TABLE forward_rules (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  user_id INTEGER NOT NULL REFERENCES users (id) ON DELETE CASCADE,
  agent_id INTEGER NOT NULL REFERENCES forward_agents (id) ON DELETE CASCADE,
  name TEXT NOT NULL,
  listen_port INTEGER NOT NULL,
  endpoint_id INTEGER REFERENCES endpoints (id) ON DELETE CASCADE,
  target_host TEXT NOT NULL,
  target_port INTEGER NOT NULL,
  up_bytes INTEGER NOT NULL,
  down_bytes INTEGER NOT NULL,
  problem TEXT NOT NULL,
  created_at DATETIME NOT NULL
);
CREATE UNIQUE INDEX forward_rules_by_port ON forward_rules (agent_id, listen_port);
CREATE UNIQUE INDEX forward_rules_by_user ON forward_rules (user_id, endpoint_id);
CREATE INDEX forward_rules_by_endpoint ON forward_rules (endpoint_id);

-- The last report counted from each run of an agent, so that a repeat counts nothing.
CREATE TABLE forward_runs (
  agent_id INTEGER NOT NULL REFERENCES forward_agents (id) ON DELETE CASCADE,
  run TEXT NOT NULL,
  last_report INTEGER NOT NULL,
  PRIMARY KEY (agent_id, run)
);

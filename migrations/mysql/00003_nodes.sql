-- +goose Up

CREATE TABLE IF NOT EXISTS nodes (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  name VARCHAR(80) NOT NULL,
  host VARCHAR(253) NOT NULL,
  token VARCHAR(255) NOT NULL,
  paused BOOLEAN NOT NULL,
  -- The day of the month on which quotas start over; 0 is never.
  reset_day BIGINT NOT NULL,
  reset_time_zone VARCHAR(64) NOT NULL,
  poll_seconds BIGINT NOT NULL,
  version BIGINT NOT NULL,
  created_at DATETIME(6) NOT NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS endpoints (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  node_id BIGINT NOT NULL,
  protocol VARCHAR(16) NOT NULL,
  port BIGINT NOT NULL,
  name VARCHAR(80) NOT NULL,
  settings MEDIUMTEXT NOT NULL,
  secrets MEDIUMTEXT NOT NULL,
  paused BOOLEAN NOT NULL,
  version BIGINT NOT NULL,
  created_at DATETIME(6) NOT NULL,
  FOREIGN KEY (node_id) REFERENCES nodes (id) ON DELETE CASCADE,
  KEY endpoints_by_node (node_id)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS endpoint_heartbeats (
  endpoint_id BIGINT NOT NULL PRIMARY KEY,
  seen_at DATETIME(6) NOT NULL,
  FOREIGN KEY (endpoint_id) REFERENCES endpoints (id) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- Who has used a QUIC endpoint since its last restart, and with which credential. A row outlives its user, whose session does too.
CREATE TABLE IF NOT EXISTS quic_sessions (
  endpoint_id BIGINT NOT NULL,
  holder_id BIGINT NOT NULL,
  credential_hash VARCHAR(64) NOT NULL,
  FOREIGN KEY (endpoint_id) REFERENCES endpoints (id) ON DELETE CASCADE,
  PRIMARY KEY (endpoint_id, holder_id)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS endpoint_restarts (
  endpoint_id BIGINT NOT NULL PRIMARY KEY,
  restarts BIGINT NOT NULL,
  FOREIGN KEY (endpoint_id) REFERENCES endpoints (id) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- The addresses from which users were last seen connected.
CREATE TABLE IF NOT EXISTS online_addresses (
  endpoint_id BIGINT NOT NULL,
  user_id BIGINT NOT NULL,
  address VARCHAR(64) NOT NULL,
  expires_at DATETIME(6) NOT NULL,
  FOREIGN KEY (endpoint_id) REFERENCES endpoints (id) ON DELETE CASCADE,
  FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE CASCADE,
  PRIMARY KEY (endpoint_id, user_id, address),
  KEY online_addresses_by_user (user_id)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS node_quotas (
  user_id BIGINT NOT NULL,
  node_id BIGINT NOT NULL,
  limit_bytes BIGINT,
  reset_source VARCHAR(8) NOT NULL,
  FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE CASCADE,
  FOREIGN KEY (node_id) REFERENCES nodes (id) ON DELETE CASCADE,
  PRIMARY KEY (user_id, node_id),
  KEY node_quotas_by_node (node_id)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS user_cycles (
  user_id BIGINT NOT NULL PRIMARY KEY,
  reset_day BIGINT NOT NULL,
  reset_time_zone VARCHAR(64) NOT NULL,
  FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- Running totals. Times are Unix seconds.
CREATE TABLE IF NOT EXISTS traffic_meters (
  user_id BIGINT NOT NULL,
  node_id BIGINT NOT NULL,
  cycle_start BIGINT NOT NULL,
  up_bytes BIGINT NOT NULL,
  down_bytes BIGINT NOT NULL,
  lifetime_up_bytes BIGINT NOT NULL,
  lifetime_down_bytes BIGINT NOT NULL,
  counted_at BIGINT NOT NULL,
  FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE CASCADE,
  FOREIGN KEY (node_id) REFERENCES nodes (id) ON DELETE CASCADE,
  PRIMARY KEY (user_id, node_id),
  KEY traffic_meters_by_node (node_id)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS user_traffic_hours (
  user_id BIGINT NOT NULL,
  node_id BIGINT NOT NULL,
  hour_start BIGINT NOT NULL,
  up_bytes BIGINT NOT NULL,
  down_bytes BIGINT NOT NULL,
  FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE CASCADE,
  FOREIGN KEY (node_id) REFERENCES nodes (id) ON DELETE CASCADE,
  PRIMARY KEY (user_id, node_id, hour_start),
  KEY user_traffic_hours_by_node (node_id, hour_start)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS node_traffic_hours (
  node_id BIGINT NOT NULL,
  hour_start BIGINT NOT NULL,
  up_bytes BIGINT NOT NULL,
  down_bytes BIGINT NOT NULL,
  FOREIGN KEY (node_id) REFERENCES nodes (id) ON DELETE CASCADE,
  PRIMARY KEY (node_id, hour_start)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS forward_agents (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  name VARCHAR(80) NOT NULL,
  host VARCHAR(253) NOT NULL,
  port_min BIGINT NOT NULL,
  port_max BIGINT NOT NULL,
  token VARCHAR(255) NOT NULL,
  token_hash VARCHAR(64) NOT NULL,
  last_seen_at DATETIME(6),
  version BIGINT NOT NULL,
  created_at DATETIME(6) NOT NULL,
  UNIQUE KEY forward_agents_by_token (token_hash)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS forward_rules (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  user_id BIGINT NOT NULL,
  agent_id BIGINT NOT NULL,
  name VARCHAR(80) NOT NULL,
  listen_port BIGINT NOT NULL,
  endpoint_id BIGINT,
  target_host VARCHAR(253) NOT NULL,
  target_port BIGINT NOT NULL,
  up_bytes BIGINT NOT NULL,
  down_bytes BIGINT NOT NULL,
  problem VARCHAR(200) NOT NULL,
  created_at DATETIME(6) NOT NULL,
  FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE CASCADE,
  FOREIGN KEY (agent_id) REFERENCES forward_agents (id) ON DELETE CASCADE,
  FOREIGN KEY (endpoint_id) REFERENCES endpoints (id) ON DELETE CASCADE,
  UNIQUE KEY forward_rules_by_port (agent_id, listen_port),
  UNIQUE KEY forward_rules_by_user (user_id, endpoint_id),
  KEY forward_rules_by_endpoint (endpoint_id)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- The last report counted from each run of an agent, so that a repeat counts nothing.
CREATE TABLE IF NOT EXISTS forward_runs (
  agent_id BIGINT NOT NULL,
  run VARCHAR(64) NOT NULL,
  last_report BIGINT NOT NULL,
  FOREIGN KEY (agent_id) REFERENCES forward_agents (id) ON DELETE CASCADE,
  PRIMARY KEY (agent_id, run)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

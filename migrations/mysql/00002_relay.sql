-- +goose Up

CREATE TABLE IF NOT EXISTS channels (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  name VARCHAR(80) NOT NULL,
  kind VARCHAR(16) NOT NULL,
  base_url VARCHAR(500) NOT NULL,
  -- A JSON array, encrypted with the secret key.
  sealed_keys MEDIUMTEXT NOT NULL,
  key_count BIGINT NOT NULL,
  models MEDIUMTEXT NOT NULL,
  model_map MEDIUMTEXT NOT NULL,
  priority BIGINT NOT NULL,
  promotion BOOLEAN NOT NULL,
  rpm BIGINT NOT NULL,
  status VARCHAR(16) NOT NULL,
  version BIGINT NOT NULL,
  created_at DATETIME(6) NOT NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS channel_groups (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  name VARCHAR(80) NOT NULL,
  channel_ids MEDIUMTEXT NOT NULL,
  version BIGINT NOT NULL,
  UNIQUE KEY channel_groups_by_name (name)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS model_routes (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  pattern VARCHAR(190) NOT NULL,
  group_ids MEDIUMTEXT NOT NULL,
  version BIGINT NOT NULL,
  UNIQUE KEY model_routes_by_pattern (pattern)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS pricing_models (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  pattern VARCHAR(190) NOT NULL,
  priority BIGINT NOT NULL,
  input BIGINT NOT NULL,
  output BIGINT NOT NULL,
  cache_read BIGINT,
  cache_write BIGINT,
  version BIGINT NOT NULL,
  KEY pricing_models_by_pattern (pattern)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS api_keys (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  user_id BIGINT NOT NULL,
  name VARCHAR(80) NOT NULL,
  key_hash VARCHAR(64) NOT NULL,
  hint VARCHAR(16) NOT NULL,
  status VARCHAR(16) NOT NULL,
  expires_at DATETIME(6),
  spend_cap BIGINT,
  models MEDIUMTEXT NOT NULL,
  addresses MEDIUMTEXT NOT NULL,
  created_at DATETIME(6) NOT NULL,
  FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE CASCADE,
  UNIQUE KEY api_keys_by_hash (key_hash),
  KEY api_keys_by_user (user_id)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS conversations (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  user_id BIGINT NOT NULL,
  title VARCHAR(80) NOT NULL,
  model VARCHAR(190) NOT NULL,
  created_at DATETIME(6) NOT NULL,
  FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE CASCADE,
  KEY conversations_by_user (user_id)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS chat_messages (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  conversation_id BIGINT NOT NULL,
  role VARCHAR(16) NOT NULL,
  model VARCHAR(190) NOT NULL,
  content MEDIUMTEXT NOT NULL,
  problem VARCHAR(500) NOT NULL,
  created_at DATETIME(6) NOT NULL,
  FOREIGN KEY (conversation_id) REFERENCES conversations (id) ON DELETE CASCADE,
  KEY chat_messages_by_conversation (conversation_id)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- The tables below are the books. They have no foreign keys, since they outlive users, keys and channels.
-- Their times are integers: *_at in Unix microseconds, *_second in Unix seconds.
CREATE TABLE IF NOT EXISTS usage_events (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  request_id VARCHAR(40) NOT NULL,
  user_id BIGINT NOT NULL,
  key_id BIGINT NOT NULL,
  started_at BIGINT NOT NULL,
  state VARCHAR(12) NOT NULL,
  payer VARCHAR(12) NOT NULL,
  process_id BIGINT NOT NULL,
  api VARCHAR(16) NOT NULL,
  model VARCHAR(190) NOT NULL,
  streamed BOOLEAN NOT NULL,
  reserved BIGINT NOT NULL,
  price_input BIGINT NOT NULL,
  price_output BIGINT NOT NULL,
  price_cache_read BIGINT NOT NULL,
  price_cache_write BIGINT NOT NULL,
  unpriced BOOLEAN NOT NULL,
  charged_second BIGINT NOT NULL DEFAULT 0,
  channel_id BIGINT NOT NULL DEFAULT 0,
  input_tokens BIGINT NOT NULL DEFAULT 0,
  output_tokens BIGINT NOT NULL DEFAULT 0,
  cache_read_tokens BIGINT NOT NULL DEFAULT 0,
  cache_write_tokens BIGINT NOT NULL DEFAULT 0,
  cost BIGINT NOT NULL DEFAULT 0,
  estimated BOOLEAN NOT NULL DEFAULT 0,
  ending VARCHAR(16) NOT NULL DEFAULT '',
  latency_ms BIGINT NOT NULL DEFAULT 0,
  attempts MEDIUMTEXT,
  KEY usage_events_by_user (user_id, started_at),
  KEY usage_events_by_time (started_at),
  KEY usage_events_by_state (state, started_at)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- A user's running totals. Locking this row serialises everything that touches their money.
CREATE TABLE IF NOT EXISTS usage_accounts (
  user_id BIGINT NOT NULL PRIMARY KEY,
  balance BIGINT NOT NULL,
  spent BIGINT NOT NULL,
  plan_spent BIGINT NOT NULL,
  reserved BIGINT NOT NULL,
  plan_reserved BIGINT NOT NULL,
  balance_reserved BIGINT NOT NULL,
  open_calls BIGINT NOT NULL,
  last_second BIGINT NOT NULL,
  last_entry BIGINT NOT NULL,
  calls_entry_day BIGINT NOT NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- The running totals before each second in which a user was charged. A window is today's total less one of these.
CREATE TABLE IF NOT EXISTS usage_marks (
  user_id BIGINT NOT NULL,
  charged_second BIGINT NOT NULL,
  spent_before BIGINT NOT NULL,
  plan_spent_before BIGINT NOT NULL,
  PRIMARY KEY (user_id, charged_second)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS usage_key_totals (
  key_id BIGINT NOT NULL PRIMARY KEY,
  spent BIGINT NOT NULL,
  last_used_at BIGINT NOT NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- scope is a user's id for their quarter hours, 0 for the site's quarter hours, and -1 for each user's UTC days.
-- detail_id is the key in the first, and the user in the last.
CREATE TABLE IF NOT EXISTS usage_rollups (
  scope BIGINT NOT NULL,
  start_second BIGINT NOT NULL,
  detail_id BIGINT NOT NULL,
  model VARCHAR(190) NOT NULL,
  channel_id BIGINT NOT NULL,
  calls BIGINT NOT NULL,
  errors BIGINT NOT NULL,
  cost BIGINT NOT NULL,
  plan_cost BIGINT NOT NULL,
  balance_cost BIGINT NOT NULL,
  input_tokens BIGINT NOT NULL,
  output_tokens BIGINT NOT NULL,
  latency_ms BIGINT NOT NULL,
  PRIMARY KEY (scope, start_second, detail_id, model, channel_id)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS balance_entries (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  user_id BIGINT NOT NULL,
  number BIGINT NOT NULL,
  kind VARCHAR(16) NOT NULL,
  amount BIGINT NOT NULL,
  balance BIGINT NOT NULL,
  note VARCHAR(500) NOT NULL,
  updated_at BIGINT NOT NULL,
  UNIQUE KEY balance_entries_by_user (user_id, number)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- Whose call made each stored response, and through which upstream key.
CREATE TABLE IF NOT EXISTS usage_responses (
  user_id BIGINT NOT NULL,
  response_hash VARCHAR(64) NOT NULL,
  channel_id BIGINT NOT NULL,
  key_print VARCHAR(16) NOT NULL,
  created_second BIGINT NOT NULL,
  PRIMARY KEY (user_id, response_hash)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- The heartbeat of each process that holds reservations.
CREATE TABLE IF NOT EXISTS usage_processes (
  id BIGINT NOT NULL PRIMARY KEY,
  seen_second BIGINT NOT NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- One row, once events have been pruned: those that started before this second may be gone.
CREATE TABLE IF NOT EXISTS usage_horizons (
  id BIGINT NOT NULL PRIMARY KEY,
  start_second BIGINT NOT NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- +goose Up

CREATE TABLE channels (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL,
  kind TEXT NOT NULL,
  base_url TEXT NOT NULL,
  -- A JSON array, encrypted with the secret key.
  sealed_keys TEXT NOT NULL,
  key_count INTEGER NOT NULL,
  models TEXT NOT NULL,
  model_map TEXT NOT NULL,
  priority INTEGER NOT NULL,
  promotion BOOLEAN NOT NULL,
  rpm INTEGER NOT NULL,
  status TEXT NOT NULL,
  version INTEGER NOT NULL,
  created_at DATETIME NOT NULL
);

CREATE TABLE channel_groups (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  name TEXT NOT NULL,
  channel_ids TEXT NOT NULL,
  version INTEGER NOT NULL
);
CREATE UNIQUE INDEX channel_groups_by_name ON channel_groups (name);

CREATE TABLE model_routes (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  pattern TEXT NOT NULL,
  group_ids TEXT NOT NULL,
  version INTEGER NOT NULL
);
CREATE UNIQUE INDEX model_routes_by_pattern ON model_routes (pattern);

CREATE TABLE pricing_models (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  pattern TEXT NOT NULL,
  priority INTEGER NOT NULL,
  input INTEGER NOT NULL,
  output INTEGER NOT NULL,
  cache_read INTEGER,
  cache_write INTEGER,
  version INTEGER NOT NULL
);
CREATE INDEX pricing_models_by_pattern ON pricing_models (pattern);

CREATE TABLE api_keys (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  user_id INTEGER NOT NULL REFERENCES users (id) ON DELETE CASCADE,
  name TEXT NOT NULL,
  key_hash TEXT NOT NULL,
  hint TEXT NOT NULL,
  status TEXT NOT NULL,
  expires_at DATETIME,
  spend_cap INTEGER,
  models TEXT NOT NULL,
  addresses TEXT NOT NULL,
  created_at DATETIME NOT NULL
);
CREATE UNIQUE INDEX api_keys_by_hash ON api_keys (key_hash);
CREATE INDEX api_keys_by_user ON api_keys (user_id);

CREATE TABLE conversations (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  user_id INTEGER NOT NULL REFERENCES users (id) ON DELETE CASCADE,
  title TEXT NOT NULL,
  model TEXT NOT NULL,
  created_at DATETIME NOT NULL
);
CREATE INDEX conversations_by_user ON conversations (user_id);

CREATE TABLE chat_messages (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  conversation_id INTEGER NOT NULL REFERENCES conversations (id) ON DELETE CASCADE,
  role TEXT NOT NULL,
  model TEXT NOT NULL,
  content TEXT NOT NULL,
  problem TEXT NOT NULL,
  created_at DATETIME NOT NULL
);
CREATE INDEX chat_messages_by_conversation ON chat_messages (conversation_id);

-- The tables below are the books. They have no foreign keys, since they outlive users, keys and channels.
-- Their times are integers: *_at in Unix microseconds, *_second in Unix seconds.
CREATE TABLE usage_events (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  request_id TEXT NOT NULL,
  user_id INTEGER NOT NULL,
  key_id INTEGER NOT NULL,
  started_at INTEGER NOT NULL,
  state TEXT NOT NULL,
  payer TEXT NOT NULL,
  process_id INTEGER NOT NULL,
  api TEXT NOT NULL,
  model TEXT NOT NULL,
  streamed BOOLEAN NOT NULL,
  reserved INTEGER NOT NULL,
  price_input INTEGER NOT NULL,
  price_output INTEGER NOT NULL,
  price_cache_read INTEGER NOT NULL,
  price_cache_write INTEGER NOT NULL,
  unpriced BOOLEAN NOT NULL,
  charged_second INTEGER NOT NULL DEFAULT 0,
  channel_id INTEGER NOT NULL DEFAULT 0,
  input_tokens INTEGER NOT NULL DEFAULT 0,
  output_tokens INTEGER NOT NULL DEFAULT 0,
  cache_read_tokens INTEGER NOT NULL DEFAULT 0,
  cache_write_tokens INTEGER NOT NULL DEFAULT 0,
  cost INTEGER NOT NULL DEFAULT 0,
  estimated BOOLEAN NOT NULL DEFAULT 0,
  ending TEXT NOT NULL DEFAULT '',
  latency_ms INTEGER NOT NULL DEFAULT 0,
  attempts TEXT
);
CREATE INDEX usage_events_by_user ON usage_events (user_id, started_at);
CREATE INDEX usage_events_by_time ON usage_events (started_at);
CREATE INDEX usage_events_by_state ON usage_events (state, started_at);

-- A user's running totals. Locking this row serialises everything that touches their money.
CREATE TABLE usage_accounts (
  user_id INTEGER NOT NULL PRIMARY KEY,
  balance INTEGER NOT NULL,
  spent INTEGER NOT NULL,
  plan_spent INTEGER NOT NULL,
  reserved INTEGER NOT NULL,
  plan_reserved INTEGER NOT NULL,
  balance_reserved INTEGER NOT NULL,
  open_calls INTEGER NOT NULL,
  last_second INTEGER NOT NULL,
  last_entry INTEGER NOT NULL,
  calls_entry_day INTEGER NOT NULL
);

-- The running totals before each second in which a user was charged. A window is today's total less one of these.
CREATE TABLE usage_marks (
  user_id INTEGER NOT NULL,
  charged_second INTEGER NOT NULL,
  spent_before INTEGER NOT NULL,
  plan_spent_before INTEGER NOT NULL,
  PRIMARY KEY (user_id, charged_second)
) WITHOUT ROWID;

CREATE TABLE usage_key_totals (
  key_id INTEGER NOT NULL PRIMARY KEY,
  spent INTEGER NOT NULL,
  last_used_at INTEGER NOT NULL
);

-- scope is a user's id for their quarter hours, 0 for the site's quarter hours, and -1 for each user's UTC days.
-- detail_id is the key in the first, and the user in the last.
CREATE TABLE usage_rollups (
  scope INTEGER NOT NULL,
  start_second INTEGER NOT NULL,
  detail_id INTEGER NOT NULL,
  model TEXT NOT NULL,
  channel_id INTEGER NOT NULL,
  calls INTEGER NOT NULL,
  errors INTEGER NOT NULL,
  cost INTEGER NOT NULL,
  plan_cost INTEGER NOT NULL,
  balance_cost INTEGER NOT NULL,
  input_tokens INTEGER NOT NULL,
  output_tokens INTEGER NOT NULL,
  latency_ms INTEGER NOT NULL,
  PRIMARY KEY (scope, start_second, detail_id, model, channel_id)
) WITHOUT ROWID;

CREATE TABLE balance_entries (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  user_id INTEGER NOT NULL,
  number INTEGER NOT NULL,
  kind TEXT NOT NULL,
  amount INTEGER NOT NULL,
  balance INTEGER NOT NULL,
  note TEXT NOT NULL,
  updated_at INTEGER NOT NULL
);
CREATE UNIQUE INDEX balance_entries_by_user ON balance_entries (user_id, number);

-- Whose call made each stored response, and through which upstream key.
CREATE TABLE usage_responses (
  user_id INTEGER NOT NULL,
  response_hash TEXT NOT NULL,
  channel_id INTEGER NOT NULL,
  key_print TEXT NOT NULL,
  created_second INTEGER NOT NULL,
  PRIMARY KEY (user_id, response_hash)
) WITHOUT ROWID;

-- The heartbeat of each process that holds reservations.
CREATE TABLE usage_processes (
  id INTEGER NOT NULL PRIMARY KEY,
  seen_second INTEGER NOT NULL
);

-- One row, once events have been pruned: those that started before this second may be gone.
CREATE TABLE usage_horizons (
  id INTEGER NOT NULL PRIMARY KEY,
  start_second INTEGER NOT NULL
);

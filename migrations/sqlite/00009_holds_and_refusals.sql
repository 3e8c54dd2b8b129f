-- +goose Up

ALTER TABLE usage_events ADD COLUMN underheld BOOLEAN NOT NULL DEFAULT 0;

-- How often a user's calls were refused, by the hour. last_at is the latest of them, in Unix microseconds.
CREATE TABLE usage_refusals (
  user_id INTEGER NOT NULL,
  start_second INTEGER NOT NULL,
  model TEXT NOT NULL,
  reason TEXT NOT NULL,
  calls INTEGER NOT NULL,
  last_at INTEGER NOT NULL,
  PRIMARY KEY (user_id, start_second, model, reason)
) WITHOUT ROWID;
CREATE INDEX usage_refusals_by_hour ON usage_refusals (start_second);

-- The upstream key of each session and model whose hash alone would not find it again.
CREATE TABLE channel_sessions (
  user_id INTEGER NOT NULL,
  session_hash INTEGER NOT NULL,
  model TEXT NOT NULL,
  channel_id INTEGER NOT NULL,
  key_print TEXT NOT NULL,
  until_second INTEGER NOT NULL,
  PRIMARY KEY (user_id, session_hash, model)
) WITHOUT ROWID;
CREATE INDEX channel_sessions_by_end ON channel_sessions (until_second);

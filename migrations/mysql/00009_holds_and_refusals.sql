-- +goose Up

-- MySQL has no ADD COLUMN IF NOT EXISTS. A last column with a default is added without rewriting the table.
SET @add_column = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'usage_events' AND column_name = 'underheld'
  ),
  'DO 0',
  'ALTER TABLE usage_events ADD COLUMN underheld BOOLEAN NOT NULL DEFAULT 0'
);
PREPARE add_column FROM @add_column;
EXECUTE add_column;
DEALLOCATE PREPARE add_column;

-- How often a user's calls were refused, by the hour. last_at is the latest of them, in Unix microseconds.
CREATE TABLE IF NOT EXISTS usage_refusals (
  user_id BIGINT NOT NULL,
  start_second BIGINT NOT NULL,
  model VARCHAR(190) NOT NULL,
  reason VARCHAR(16) NOT NULL,
  calls BIGINT NOT NULL,
  last_at BIGINT NOT NULL,
  PRIMARY KEY (user_id, start_second, model, reason),
  KEY usage_refusals_by_hour (start_second)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- The upstream key of each session and model whose hash alone would not find it again.
CREATE TABLE IF NOT EXISTS channel_sessions (
  user_id BIGINT NOT NULL,
  session_hash BIGINT NOT NULL,
  model VARCHAR(190) NOT NULL,
  channel_id BIGINT NOT NULL,
  key_print VARCHAR(16) NOT NULL,
  until_second BIGINT NOT NULL,
  PRIMARY KEY (user_id, session_hash, model),
  KEY channel_sessions_by_end (until_second)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

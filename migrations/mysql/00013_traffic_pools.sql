-- +goose Up

-- The part of a byte that a node's percentage left over.
SET @add_columns = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'traffic_meters' AND column_name = 'hundredths'
  ),
  'DO 0',
  'ALTER TABLE traffic_meters
    ADD COLUMN hundredths BIGINT NOT NULL DEFAULT 0'
);
PREPARE add_columns FROM @add_columns;
EXECUTE add_columns;
DEALLOCATE PREPARE add_columns;

-- What counts toward limits is the true bytes plus the extra ones, which may be negative.
-- reset_bytes counted once, until root reset them.
SET @add_columns = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'user_traffic_hours' AND column_name = 'reset_bytes'
  ),
  'DO 0',
  'ALTER TABLE user_traffic_hours
    ADD COLUMN extra_up_bytes BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN extra_down_bytes BIGINT NOT NULL DEFAULT 0,
    ADD COLUMN reset_bytes BIGINT NOT NULL DEFAULT 0'
);
PREPARE add_columns FROM @add_columns;
EXECUTE add_columns;
DEALLOCATE PREPARE add_columns;

-- A JSON list of the times at which its running and coming terms begin.
SET @add_columns = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'subscriptions' AND column_name = 'term_starts'
  ),
  'DO 0',
  'ALTER TABLE subscriptions
    ADD COLUMN term_starts MEDIUMTEXT'
);
PREPARE add_columns FROM @add_columns;
EXECUTE add_columns;
DEALLOCATE PREPARE add_columns;

CREATE TABLE IF NOT EXISTS traffic_pools (
  user_id BIGINT NOT NULL PRIMARY KEY,
  cycle_start BIGINT NOT NULL,
  up_bytes BIGINT NOT NULL,
  down_bytes BIGINT NOT NULL,
  lifetime_up_bytes BIGINT NOT NULL,
  lifetime_down_bytes BIGINT NOT NULL,
  counted_at BIGINT NOT NULL,
  FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- A user's lifetime totals when a subscription began. Node 0 is the pool.
CREATE TABLE IF NOT EXISTS traffic_baselines (
  user_id BIGINT NOT NULL,
  node_id BIGINT NOT NULL,
  subscription_id BIGINT NOT NULL,
  cycle_start BIGINT NOT NULL,
  up_bytes BIGINT NOT NULL,
  down_bytes BIGINT NOT NULL,
  FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE CASCADE,
  PRIMARY KEY (user_id, node_id, subscription_id)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- The rows of user_traffic_hours whose node was deleted.
CREATE TABLE IF NOT EXISTS deleted_node_hours (
  user_id BIGINT NOT NULL,
  node_id BIGINT NOT NULL,
  hour_start BIGINT NOT NULL,
  up_bytes BIGINT NOT NULL,
  down_bytes BIGINT NOT NULL,
  extra_up_bytes BIGINT NOT NULL,
  extra_down_bytes BIGINT NOT NULL,
  reset_bytes BIGINT NOT NULL,
  own_quota BOOLEAN NOT NULL,
  FOREIGN KEY (user_id) REFERENCES users (id) ON DELETE CASCADE,
  PRIMARY KEY (user_id, node_id, hour_start),
  KEY deleted_node_hours_by_hour (hour_start)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- No cycle starts at 0, so each pool's running cycle is counted from the hourly figures when it is first read.
INSERT INTO traffic_pools (user_id, cycle_start, up_bytes, down_bytes, lifetime_up_bytes, lifetime_down_bytes, counted_at)
  SELECT user_id, 0, 0, 0, SUM(lifetime_up_bytes), SUM(lifetime_down_bytes), MAX(counted_at)
  FROM traffic_meters WHERE user_id NOT IN (SELECT user_id FROM traffic_pools) GROUP BY user_id;

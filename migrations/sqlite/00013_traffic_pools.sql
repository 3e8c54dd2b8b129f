-- +goose Up

-- The part of a byte that a node's percentage left over.
ALTER TABLE traffic_meters ADD COLUMN hundredths INTEGER NOT NULL DEFAULT 0;

-- What counts toward limits is the true bytes plus the extra ones, which may be negative.
-- reset_bytes counted once, until root reset them.
ALTER TABLE user_traffic_hours ADD COLUMN extra_up_bytes INTEGER NOT NULL DEFAULT 0;
ALTER TABLE user_traffic_hours ADD COLUMN extra_down_bytes INTEGER NOT NULL DEFAULT 0;
ALTER TABLE user_traffic_hours ADD COLUMN reset_bytes INTEGER NOT NULL DEFAULT 0;

-- A JSON list of the times at which its running and coming terms begin.
ALTER TABLE subscriptions ADD COLUMN term_starts TEXT;

CREATE TABLE traffic_pools (
  user_id INTEGER NOT NULL PRIMARY KEY REFERENCES users (id) ON DELETE CASCADE,
  cycle_start INTEGER NOT NULL,
  up_bytes INTEGER NOT NULL,
  down_bytes INTEGER NOT NULL,
  lifetime_up_bytes INTEGER NOT NULL,
  lifetime_down_bytes INTEGER NOT NULL,
  counted_at INTEGER NOT NULL
);

-- A user's lifetime totals when a subscription began. Node 0 is the pool.
CREATE TABLE traffic_baselines (
  user_id INTEGER NOT NULL REFERENCES users (id) ON DELETE CASCADE,
  node_id INTEGER NOT NULL,
  subscription_id INTEGER NOT NULL,
  cycle_start INTEGER NOT NULL,
  up_bytes INTEGER NOT NULL,
  down_bytes INTEGER NOT NULL,
  PRIMARY KEY (user_id, node_id, subscription_id)
);

-- The rows of user_traffic_hours whose node was deleted.
CREATE TABLE deleted_node_hours (
  user_id INTEGER NOT NULL REFERENCES users (id) ON DELETE CASCADE,
  node_id INTEGER NOT NULL,
  hour_start INTEGER NOT NULL,
  up_bytes INTEGER NOT NULL,
  down_bytes INTEGER NOT NULL,
  extra_up_bytes INTEGER NOT NULL,
  extra_down_bytes INTEGER NOT NULL,
  reset_bytes INTEGER NOT NULL,
  own_quota BOOLEAN NOT NULL,
  PRIMARY KEY (user_id, node_id, hour_start)
);
CREATE INDEX deleted_node_hours_by_hour ON deleted_node_hours (hour_start);

-- No cycle starts at 0, so each pool's running cycle is counted from the hourly figures when it is first read.
INSERT INTO traffic_pools (user_id, cycle_start, up_bytes, down_bytes, lifetime_up_bytes, lifetime_down_bytes, counted_at)
  SELECT user_id, 0, 0, 0, SUM(lifetime_up_bytes), SUM(lifetime_down_bytes), MAX(counted_at)
  FROM traffic_meters GROUP BY user_id;

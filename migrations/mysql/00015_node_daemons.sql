-- +goose Up

-- What a node's stile-node last said of itself. problems is JSON: why each failing endpoint is not running.
CREATE TABLE IF NOT EXISTS node_daemons (
  node_id BIGINT NOT NULL PRIMARY KEY,
  version VARCHAR(80) NOT NULL,
  load_average DOUBLE,
  cores BIGINT NOT NULL,
  disk_error VARCHAR(500) NOT NULL,
  problems MEDIUMTEXT NOT NULL,
  seen_at DATETIME(6) NOT NULL,
  FOREIGN KEY (node_id) REFERENCES nodes (id) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- The last report counted from each run of a daemon, so that a repeat counts nothing.
CREATE TABLE IF NOT EXISTS node_runs (
  node_id BIGINT NOT NULL,
  run VARCHAR(64) NOT NULL,
  last_report BIGINT NOT NULL,
  FOREIGN KEY (node_id) REFERENCES nodes (id) ON DELETE CASCADE,
  PRIMARY KEY (node_id, run)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

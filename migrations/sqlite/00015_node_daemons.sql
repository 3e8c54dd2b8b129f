-- +goose Up

-- What a node's stile-node last said of itself. problems is JSON: why each failing endpoint is not running.
CREATE TABLE node_daemons (
  node_id INTEGER NOT NULL PRIMARY KEY REFERENCES nodes (id) ON DELETE CASCADE,
  version TEXT NOT NULL,
  load_average REAL,
  cores INTEGER NOT NULL,
  disk_error TEXT NOT NULL,
  problems TEXT NOT NULL,
  seen_at DATETIME NOT NULL
);

-- The last report counted from each run of a daemon, so that a repeat counts nothing.
CREATE TABLE node_runs (
  node_id INTEGER NOT NULL REFERENCES nodes (id) ON DELETE CASCADE,
  run TEXT NOT NULL,
  last_report INTEGER NOT NULL,
  PRIMARY KEY (node_id, run)
);

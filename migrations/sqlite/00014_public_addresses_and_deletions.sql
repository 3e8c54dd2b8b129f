-- +goose Up

ALTER TABLE endpoints ADD COLUMN public_host TEXT NOT NULL DEFAULT '';
ALTER TABLE endpoints ADD COLUMN public_port INTEGER NOT NULL DEFAULT 0;

-- What a daemon is still told of a node or an endpoint that is gone.
CREATE TABLE deleted_nodes (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  node TEXT NOT NULL,
  token_hash TEXT NOT NULL,
  deleted_at DATETIME NOT NULL
);

CREATE TABLE deleted_endpoints (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  endpoint TEXT NOT NULL,
  secrets TEXT NOT NULL,
  token_hash TEXT NOT NULL,
  deleted_at DATETIME NOT NULL
);

-- Root's own frame for the Clash or the sing-box profile.
CREATE TABLE profile_templates (
  format TEXT NOT NULL PRIMARY KEY,
  body TEXT NOT NULL,
  version INTEGER NOT NULL
);

-- +goose Up

SET @add_columns = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'endpoints' AND column_name = 'public_host'
  ),
  'DO 0',
  'ALTER TABLE endpoints
    ADD COLUMN public_host VARCHAR(253) NOT NULL DEFAULT '''',
    ADD COLUMN public_port BIGINT NOT NULL DEFAULT 0'
);
PREPARE add_columns FROM @add_columns;
EXECUTE add_columns;
DEALLOCATE PREPARE add_columns;

-- What a daemon is still told of a node or an endpoint that is gone.
CREATE TABLE IF NOT EXISTS deleted_nodes (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  node MEDIUMTEXT NOT NULL,
  token_hash VARCHAR(64) NOT NULL,
  deleted_at DATETIME(6) NOT NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

CREATE TABLE IF NOT EXISTS deleted_endpoints (
  id BIGINT NOT NULL AUTO_INCREMENT PRIMARY KEY,
  endpoint MEDIUMTEXT NOT NULL,
  secrets MEDIUMTEXT NOT NULL,
  token_hash VARCHAR(64) NOT NULL,
  deleted_at DATETIME(6) NOT NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- Root's own frame for the Clash or the sing-box profile.
CREATE TABLE IF NOT EXISTS profile_templates (
  format VARCHAR(16) NOT NULL PRIMARY KEY,
  body MEDIUMTEXT NOT NULL,
  version BIGINT NOT NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

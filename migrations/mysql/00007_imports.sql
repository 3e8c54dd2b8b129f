-- +goose Up

-- What an import has brought over, so that running it again neither doubles it nor brings back what was deleted since.
CREATE TABLE IF NOT EXISTS imported_items (
  fingerprint VARCHAR(64) NOT NULL,
  target_id BIGINT NOT NULL,
  PRIMARY KEY (fingerprint)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

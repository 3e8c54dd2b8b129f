-- +goose Up

-- What an import has brought over, so that running it again neither doubles it nor brings back what was deleted since.
CREATE TABLE imported_items (
  fingerprint TEXT NOT NULL,
  target_id INTEGER NOT NULL,
  PRIMARY KEY (fingerprint)
);

-- +goose Up

ALTER TABLE channels ADD COLUMN exact_url BOOLEAN NOT NULL DEFAULT FALSE;
ALTER TABLE channels ADD COLUMN auth TEXT NOT NULL DEFAULT '';
ALTER TABLE channels ADD COLUMN header_names TEXT NOT NULL DEFAULT '[]';
ALTER TABLE channels ADD COLUMN body_set TEXT NOT NULL DEFAULT '{}';
ALTER TABLE channels ADD COLUMN body_drop TEXT NOT NULL DEFAULT '[]';
ALTER TABLE channels ADD COLUMN proxy_host TEXT NOT NULL DEFAULT '';
-- The headers, the base URL's query and the proxy's URL as JSON, encrypted with the secret key.
ALTER TABLE channels ADD COLUMN sealed_extras TEXT NOT NULL DEFAULT '';

-- +goose Up

-- MySQL has no ADD COLUMN IF NOT EXISTS. One ALTER adds all the columns or none, so one of them tells whether it ran.
-- sealed_extras has the headers, the base URL's query and the proxy's URL as JSON, encrypted with the secret key.
SET @add_columns = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'channels' AND column_name = 'exact_url'
  ),
  'DO 0',
  'ALTER TABLE channels
    ADD COLUMN exact_url BOOLEAN NOT NULL DEFAULT FALSE,
    ADD COLUMN auth VARCHAR(16) NOT NULL DEFAULT '''',
    ADD COLUMN header_names MEDIUMTEXT NOT NULL,
    ADD COLUMN body_set MEDIUMTEXT NOT NULL,
    ADD COLUMN body_drop MEDIUMTEXT NOT NULL,
    ADD COLUMN proxy_host VARCHAR(500) NOT NULL DEFAULT '''',
    ADD COLUMN sealed_extras MEDIUMTEXT NOT NULL'
);
PREPARE add_columns FROM @add_columns;
EXECUTE add_columns;
DEALLOCATE PREPARE add_columns;

-- A text column can have no plain default on MySQL.
UPDATE channels SET header_names = '[]', body_set = '{}', body_drop = '[]' WHERE header_names = '';

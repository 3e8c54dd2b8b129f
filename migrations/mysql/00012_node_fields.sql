-- +goose Up

SET @add_columns = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'nodes' AND column_name = 'traffic_percent'
  ),
  'DO 0',
  'ALTER TABLE nodes
    ADD COLUMN traffic_percent BIGINT NOT NULL DEFAULT 100,
    ADD COLUMN sort_order BIGINT NOT NULL DEFAULT 0'
);
PREPARE add_columns FROM @add_columns;
EXECUTE add_columns;
DEALLOCATE PREPARE add_columns;

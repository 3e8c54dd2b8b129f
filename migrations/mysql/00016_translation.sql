-- +goose Up

-- MySQL has no ADD COLUMN IF NOT EXISTS.
-- apis says which of OpenAI's APIs a channel speaks. Other kinds list none.
SET @add_column = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'channels' AND column_name = 'apis'
  ),
  'DO 0',
  'ALTER TABLE channels ADD COLUMN apis VARCHAR(190) NOT NULL DEFAULT ''["chat","responses"]'''
);
PREPARE add_column FROM @add_column;
EXECUTE add_column;
DEALLOCATE PREPARE add_column;

UPDATE channels SET apis = '[]' WHERE kind <> 'openai';

-- JSON, or null for a call that passed through. A last column that may be null is added without rewriting the table.
SET @add_column = IF(
  EXISTS (
    SELECT 1 FROM information_schema.columns
    WHERE table_schema = DATABASE() AND table_name = 'usage_events' AND column_name = 'translation'
  ),
  'DO 0',
  'ALTER TABLE usage_events ADD COLUMN translation TEXT'
);
PREPARE add_column FROM @add_column;
EXECUTE add_column;
DEALLOCATE PREPARE add_column;

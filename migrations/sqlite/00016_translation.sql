-- +goose Up

-- Which of OpenAI's APIs a channel speaks. Other kinds list none.
ALTER TABLE channels ADD COLUMN apis TEXT NOT NULL DEFAULT '["chat","responses"]';
UPDATE channels SET apis = '[]' WHERE kind <> 'openai';

-- JSON, or null for a call that passed through.
ALTER TABLE usage_events ADD COLUMN translation TEXT;

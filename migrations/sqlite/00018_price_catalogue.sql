-- +goose Up

-- A list of prices that root imported, as JSON. It has one row at most.
CREATE TABLE price_catalogue (
  id INTEGER NOT NULL PRIMARY KEY,
  listed_on TEXT NOT NULL,
  content TEXT NOT NULL
);

-- Where a price came from. rates is JSON: those last taken or declined.
CREATE TABLE price_adoptions (
  price_id INTEGER NOT NULL PRIMARY KEY REFERENCES pricing_models (id) ON DELETE CASCADE,
  model TEXT NOT NULL,
  entry TEXT NOT NULL,
  percent INTEGER NOT NULL,
  rates TEXT NOT NULL
);

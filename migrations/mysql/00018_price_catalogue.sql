-- +goose Up

-- A list of prices that root imported, as JSON. It has one row at most.
CREATE TABLE IF NOT EXISTS price_catalogue (
  id BIGINT NOT NULL PRIMARY KEY,
  listed_on VARCHAR(10) NOT NULL,
  content MEDIUMTEXT NOT NULL
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

-- Where a price came from. rates is JSON: those last taken or declined.
CREATE TABLE IF NOT EXISTS price_adoptions (
  price_id BIGINT NOT NULL PRIMARY KEY,
  model VARCHAR(190) NOT NULL,
  entry MEDIUMTEXT NOT NULL,
  percent BIGINT NOT NULL,
  rates TEXT NOT NULL,
  FOREIGN KEY (price_id) REFERENCES pricing_models (id) ON DELETE CASCADE
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_bin;

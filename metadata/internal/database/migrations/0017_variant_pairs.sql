-- +goose Up
-- A dictionary's table of variant characters. It is only ever read whole, so it is one row, or none.
CREATE TABLE variant_pairs (
    -- A new random value with each change, by which a process knows that it need not read the pairs again.
    revision TEXT PRIMARY KEY,
    -- Each standard form followed by one variant, in order and with nothing between.
    pairs    TEXT NOT NULL
);

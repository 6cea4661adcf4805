-- +goose Up
-- When each master was last stored or read whole, and what was found.
CREATE TABLE fixity (
    sha256     TEXT PRIMARY KEY,
    checked_at TEXT NOT NULL,
    state      TEXT NOT NULL CHECK (state IN ('sound', 'damaged', 'missing'))
);

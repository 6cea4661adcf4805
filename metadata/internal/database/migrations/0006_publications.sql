-- +goose Up
-- What harvesters are told: one row for each rubbing that has ever been public. It outlives a purge.
CREATE TABLE publications (
    number     INTEGER PRIMARY KEY,
    collection TEXT NOT NULL,
    changed_at TEXT NOT NULL,
    state      TEXT NOT NULL CHECK (state IN ('new', 'changed', 'withdrawn'))
);
CREATE INDEX publications_changed ON publications (changed_at, number);

INSERT INTO publications SELECT number, collection, updated_at, 'new' FROM rubbings WHERE access = 'open' AND deleted_at IS NULL;

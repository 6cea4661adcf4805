-- +goose Up
-- Every id ever given out. Rows are never deleted, so ids are never reused.
CREATE TABLE ids (
    id     TEXT PRIMARY KEY,
    kind   TEXT NOT NULL,
    number INTEGER NOT NULL,
    UNIQUE (kind, number)
);

CREATE TABLE rubbings (
    id            TEXT PRIMARY KEY REFERENCES ids (id),
    number        INTEGER NOT NULL UNIQUE,
    version       INTEGER NOT NULL,
    created_at    TEXT NOT NULL,
    updated_at    TEXT NOT NULL,
    deleted_at    TEXT,
    accession_no  TEXT NOT NULL,
    accession_key TEXT NOT NULL,
    title         TEXT NOT NULL,
    collection    TEXT NOT NULL,
    access        TEXT NOT NULL CHECK (access IN ('open', 'restricted')),
    -- A JSON object of the elements that have no column.
    description   TEXT NOT NULL
);
CREATE UNIQUE INDEX rubbings_accession ON rubbings (accession_key) WHERE deleted_at IS NULL;

-- +goose Up
-- Changes are numbered in the order of their commits. The states are JSON.
CREATE TABLE history (
    number       INTEGER PRIMARY KEY,
    record       TEXT NOT NULL,
    action       TEXT NOT NULL,
    user_name    TEXT NOT NULL,
    changed_at   TEXT NOT NULL,
    state_before TEXT,
    state_after  TEXT
);
CREATE INDEX history_record ON history (record, number);

-- The codes that staff added or changed, as JSON. The others are in the program.
CREATE TABLE codes (
    list  TEXT NOT NULL,
    "key" TEXT NOT NULL,
    code  TEXT NOT NULL,
    PRIMARY KEY (list, "key")
);

CREATE TABLE variants (characters TEXT PRIMARY KEY);

CREATE TABLE glyphs (
    sequence TEXT PRIMARY KEY,
    png      BYTEA NOT NULL
);

-- Masters that an upload is storing and has not catalogued yet. A purge leaves them alone.
CREATE TABLE master_pins (
    pin       TEXT PRIMARY KEY,
    sha256    TEXT NOT NULL,
    pinned_at TEXT NOT NULL
);

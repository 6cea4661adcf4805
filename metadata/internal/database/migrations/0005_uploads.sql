-- +goose Up
-- Resumable uploads. Their bytes are objects, so that any server can go on with one.
CREATE TABLE uploads (
    id         TEXT PRIMARY KEY,
    user_name  TEXT NOT NULL,
    size       BIGINT NOT NULL,
    received   BIGINT NOT NULL,
    -- JSON: what the sender said of the file.
    request    TEXT NOT NULL,
    -- Set together with received = size.
    image      TEXT NOT NULL DEFAULT '',
    touched_at TEXT NOT NULL
);

CREATE TABLE upload_pieces (
    upload TEXT NOT NULL REFERENCES uploads (id),
    start  BIGINT NOT NULL,
    object TEXT NOT NULL,
    PRIMARY KEY (upload, start)
);

-- +goose Up
CREATE TABLE users (
    name          TEXT PRIMARY KEY,
    -- The name without case or width, so that two accounts cannot look alike.
    name_key      TEXT NOT NULL UNIQUE,
    password_hash TEXT NOT NULL,
    role          TEXT NOT NULL CHECK (role IN ('admin', 'curator', 'digitizer', 'reader')),
    created_at    TEXT NOT NULL
);

CREATE TABLE user_collections (
    user_name  TEXT NOT NULL REFERENCES users (name) ON DELETE CASCADE,
    collection TEXT NOT NULL,
    PRIMARY KEY (user_name, collection)
);

-- API tokens and browser sessions. Only the SHA-256 of the secret is kept.
CREATE TABLE credentials (
    hash       TEXT PRIMARY KEY,
    kind       TEXT NOT NULL CHECK (kind IN ('token', 'session')),
    user_name  TEXT NOT NULL REFERENCES users (name) ON DELETE CASCADE,
    created_at TEXT NOT NULL,
    expires_at TEXT
);
CREATE INDEX credentials_user ON credentials (user_name);

CREATE TABLE settings (
    name  TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

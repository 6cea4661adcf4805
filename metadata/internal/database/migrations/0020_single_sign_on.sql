-- +goose Up
-- People as an OpenID provider knows them. One who has no user_name is waiting for an admin.
CREATE TABLE user_identities (
    id        TEXT PRIMARY KEY,
    issuer    TEXT NOT NULL,
    subject   TEXT NOT NULL,
    user_name TEXT REFERENCES users (name) ON DELETE CASCADE,
    -- These three are what the provider last said. They are shown, and never matched.
    name      TEXT NOT NULL,
    login     TEXT NOT NULL,
    email     TEXT NOT NULL,
    seen_at   TEXT NOT NULL,
    UNIQUE (issuer, subject)
);

-- A session that an identity began ends with that identity.
ALTER TABLE credentials ADD COLUMN identity_id TEXT REFERENCES user_identities (id) ON DELETE CASCADE;

-- Browsers that are away at the provider. Only the SHA-256 of the browser's secret is kept.
CREATE TABLE sign_in_attempts (
    hash       TEXT PRIMARY KEY,
    next_path  TEXT NOT NULL,
    -- The account to which the identity is to be tied, or nothing for a plain sign-in.
    tie_to     TEXT NOT NULL,
    expires_at TEXT NOT NULL
);
CREATE INDEX sign_in_attempts_expiry ON sign_in_attempts (expires_at);

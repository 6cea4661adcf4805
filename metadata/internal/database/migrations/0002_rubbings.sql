-- +goose Up
-- Every id ever given out. Rows are never deleted, so ids are never reused.
CREATE TABLE ids (
    id     TEXT PRIMARY KEY,
    kind   TEXT NOT NULL,
    number INTEGER NOT NULL,
    UNIQUE (kind, number)
);

-- In each table of records, description is a JSON object of the elements that
-- have no column, and search_key is the titles and names with their characters folded.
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
    original      TEXT REFERENCES ids (id),
    search_key    TEXT NOT NULL,
    description   TEXT NOT NULL
);
CREATE UNIQUE INDEX rubbings_accession ON rubbings (accession_key) WHERE deleted_at IS NULL;
CREATE INDEX rubbings_original ON rubbings (original);

CREATE TABLE originals (
    id          TEXT PRIMARY KEY REFERENCES ids (id),
    number      INTEGER NOT NULL UNIQUE,
    version     INTEGER NOT NULL,
    created_at  TEXT NOT NULL,
    updated_at  TEXT NOT NULL,
    deleted_at  TEXT,
    title       TEXT NOT NULL,
    collection  TEXT NOT NULL,
    search_key  TEXT NOT NULL,
    description TEXT NOT NULL
);

CREATE TABLE bibliography (
    id          TEXT PRIMARY KEY REFERENCES ids (id),
    number      INTEGER NOT NULL UNIQUE,
    version     INTEGER NOT NULL,
    created_at  TEXT NOT NULL,
    updated_at  TEXT NOT NULL,
    deleted_at  TEXT,
    collection  TEXT NOT NULL,
    search_key  TEXT NOT NULL,
    description TEXT NOT NULL
);

CREATE TABLE series (
    id          TEXT PRIMARY KEY REFERENCES ids (id),
    number      INTEGER NOT NULL UNIQUE,
    version     INTEGER NOT NULL,
    created_at  TEXT NOT NULL,
    updated_at  TEXT NOT NULL,
    deleted_at  TEXT,
    title       TEXT NOT NULL,
    collection  TEXT NOT NULL,
    access      TEXT NOT NULL CHECK (access IN ('open', 'restricted')),
    search_key  TEXT NOT NULL,
    description TEXT NOT NULL
);

CREATE TABLE seals (
    id          TEXT PRIMARY KEY REFERENCES ids (id),
    number      INTEGER NOT NULL UNIQUE,
    version     INTEGER NOT NULL,
    created_at  TEXT NOT NULL,
    updated_at  TEXT NOT NULL,
    deleted_at  TEXT,
    title       TEXT NOT NULL,
    number_key  TEXT NOT NULL,
    collection  TEXT NOT NULL,
    access      TEXT NOT NULL CHECK (access IN ('open', 'restricted')),
    search_key  TEXT NOT NULL,
    description TEXT NOT NULL
);
CREATE UNIQUE INDEX seals_number ON seals (number_key) WHERE deleted_at IS NULL AND number_key <> '';

CREATE TABLE knowledge (
    id          TEXT PRIMARY KEY REFERENCES ids (id),
    number      INTEGER NOT NULL UNIQUE,
    version     INTEGER NOT NULL,
    created_at  TEXT NOT NULL,
    updated_at  TEXT NOT NULL,
    deleted_at  TEXT,
    title       TEXT NOT NULL,
    collection  TEXT NOT NULL,
    access      TEXT NOT NULL CHECK (access IN ('open', 'restricted')),
    search_key  TEXT NOT NULL,
    description TEXT NOT NULL
);

CREATE TABLE highlights (
    id            TEXT PRIMARY KEY REFERENCES ids (id),
    number        INTEGER NOT NULL UNIQUE,
    version       INTEGER NOT NULL,
    created_at    TEXT NOT NULL,
    updated_at    TEXT NOT NULL,
    deleted_at    TEXT,
    rubbing       TEXT NOT NULL REFERENCES rubbings (id),
    image         TEXT REFERENCES ids (id),
    display_order INTEGER NOT NULL,
    caption       TEXT,
    search_key    TEXT NOT NULL
);
CREATE INDEX highlights_rubbing ON highlights (rubbing);

-- Every link that a record holds. restricted is 1 within a part that the public does not see.
CREATE TABLE links (
    source     TEXT NOT NULL REFERENCES ids (id),
    target     TEXT NOT NULL REFERENCES ids (id),
    path       TEXT NOT NULL,
    restricted INTEGER NOT NULL CHECK (restricted IN (0, 1)),
    PRIMARY KEY (source, target, path, restricted)
);
CREATE INDEX links_target ON links (target);

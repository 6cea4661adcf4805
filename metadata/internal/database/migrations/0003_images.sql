-- +goose Up
CREATE TABLE images (
    id              TEXT PRIMARY KEY REFERENCES ids (id),
    number          INTEGER NOT NULL UNIQUE,
    version         INTEGER NOT NULL,
    created_at      TEXT NOT NULL,
    updated_at      TEXT NOT NULL,
    deleted_at      TEXT,
    rubbing         TEXT REFERENCES rubbings (id),
    seal            TEXT REFERENCES seals (id) CHECK (seal IS NULL OR rubbing IS NULL),
    access          TEXT NOT NULL CHECK (access IN ('open', 'restricted')),
    display_order   INTEGER NOT NULL CHECK (display_order >= 0),
    file_name       TEXT NOT NULL,
    name_key        TEXT NOT NULL,
    search_key      TEXT NOT NULL,
    uploaded_by     TEXT NOT NULL,
    replaces        TEXT REFERENCES ids (id),
    replaced_by     TEXT REFERENCES ids (id),

    type            TEXT NOT NULL,
    source          TEXT NOT NULL,
    "range"         TEXT NOT NULL,
    purpose         TEXT,
    level           TEXT,
    method          TEXT,
    original_format TEXT,
    device          TEXT,
    capture_date    TEXT,
    resolution      DOUBLE PRECISION CHECK (resolution > 0),
    citation_title  TEXT,
    citation_reference TEXT REFERENCES ids (id),
    citation_volume TEXT,
    citation_page   TEXT,
    detail_x        INTEGER,
    detail_y        INTEGER,
    detail_width    INTEGER,
    detail_height   INTEGER,
    caption         TEXT,
    remarks         TEXT,
    relation_type   TEXT,
    owner           TEXT,
    rights          TEXT,

    sha256          TEXT NOT NULL CHECK (length(sha256) = 64),
    size            BIGINT NOT NULL CHECK (size > 0),
    format          TEXT NOT NULL,
    width           INTEGER CHECK (width > 0),
    height          INTEGER CHECK (height > 0),
    bit_depth       INTEGER,
    color_model     TEXT,
    color_profile   TEXT,
    software        TEXT,
    -- A JSON array of texts.
    warnings        TEXT,

    status          TEXT NOT NULL CHECK (status IN ('queued', 'processing', 'ready', 'failed')),
    progress        INTEGER NOT NULL CHECK (progress BETWEEN 0 AND 100),
    error           TEXT,
    error_code      TEXT,
    -- The River job that may process the image. Any other job for it is stale.
    job             BIGINT,
    crashes         INTEGER NOT NULL DEFAULT 0,
    heartbeat_at    TEXT
);
CREATE INDEX images_rubbing ON images (rubbing, display_order, number);
CREATE INDEX images_seal ON images (seal) WHERE seal IS NOT NULL;
CREATE INDEX images_status ON images (status);
CREATE INDEX images_sha256 ON images (sha256);
CREATE INDEX images_replaces ON images (replaces) WHERE replaces IS NOT NULL;
CREATE UNIQUE INDEX images_bytes ON images (rubbing, sha256) WHERE deleted_at IS NULL AND replaced_by IS NULL;
-- A re-scan shares its name with the image it replaces until it is ready.
CREATE UNIQUE INDEX images_name ON images (rubbing, name_key)
    WHERE deleted_at IS NULL AND replaced_by IS NULL AND (replaces IS NULL OR status = 'ready');

CREATE TABLE image_creators (
    parent   TEXT NOT NULL REFERENCES images (id) ON DELETE CASCADE,
    position INTEGER NOT NULL,
    name     TEXT,
    process  TEXT,
    date     TEXT,
    PRIMARY KEY (parent, position)
);

CREATE TABLE image_originals (
    parent        TEXT NOT NULL REFERENCES images (id) ON DELETE CASCADE,
    position      INTEGER NOT NULL,
    medium        TEXT NOT NULL,
    code          TEXT,
    album         TEXT,
    owner         TEXT,
    storage_place TEXT,
    PRIMARY KEY (parent, position)
);

-- The photograph numbers parsed from image_originals.code.
CREATE TABLE image_photo_numbers (
    image        TEXT NOT NULL REFERENCES images (id) ON DELETE CASCADE,
    album        TEXT NOT NULL,
    first_number INTEGER NOT NULL,
    last_number  INTEGER NOT NULL CHECK (last_number >= first_number)
);
CREATE INDEX image_photo_numbers_album ON image_photo_numbers (album, first_number);
CREATE INDEX image_photo_numbers_image ON image_photo_numbers (image);

-- One row for each page of a ready image: most masters have one.
CREATE TABLE image_pages (
    image      TEXT NOT NULL REFERENCES images (id) ON DELETE CASCADE,
    page       INTEGER NOT NULL CHECK (page > 0),
    width      INTEGER NOT NULL CHECK (width > 0),
    height     INTEGER NOT NULL CHECK (height > 0),
    -- The key of the pyramid's object, and where each tile lies in it.
    pyramid    TEXT NOT NULL,
    tile_index BYTEA NOT NULL,
    PRIMARY KEY (image, page)
);

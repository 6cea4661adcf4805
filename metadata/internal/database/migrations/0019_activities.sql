-- +goose Up
-- The latest time that a harvester has been told. It has at most one row, and every later stamp is after it.
CREATE TABLE publication_clock (
    id      INTEGER PRIMARY KEY CHECK (id = 1),
    told_at TEXT NOT NULL
);

-- What has happened to manifests, in order. A row outlives a purge, and stays when a later one supersedes it.
CREATE TABLE activities (
    serial        BIGINT PRIMARY KEY,
    number        INTEGER NOT NULL,
    changed_at    TEXT NOT NULL,
    state         TEXT NOT NULL CHECK (state IN ('new', 'changed', 'withdrawn')),
    -- The first serial of the write that superseded it. Until then it is beyond every serial.
    superseded_by BIGINT NOT NULL DEFAULT 9000000000000000
);
CREATE INDEX activities_rubbing ON activities (number, superseded_by);
CREATE INDEX activities_current ON activities (superseded_by, serial);

-- Earlier releases announced manifests without a canvas too. Those are taken back.
INSERT INTO activities (serial, number, changed_at, state)
SELECT row_number() OVER (ORDER BY u.changed_at, u.number), u.number, u.changed_at,
    CASE WHEN EXISTS (
        SELECT 1 FROM images t JOIN image_pages p ON p.image = t.id
        WHERE t.rubbing = r.id AND t.access = 'open' AND t.display_order > 0 AND t.replaced_by IS NULL AND t.deleted_at IS NULL
    ) THEN u.state ELSE 'withdrawn' END
FROM publications u LEFT JOIN rubbings r ON r.number = u.number;

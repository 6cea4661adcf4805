-- +goose Up
-- The masters that were last seen in an archive tier. This is kept apart from fixity, so that it clears no damage.
-- ready_at is when a restore that was asked for should be done, or '' if none was.
CREATE TABLE archived_masters (
    sha256   TEXT PRIMARY KEY,
    seen_at  TEXT NOT NULL,
    ready_at TEXT NOT NULL
);

-- A run is 'partial' if it found no fault but could not read every master. SQLite cannot alter a CHECK.
CREATE TABLE new_last_runs (
    task        TEXT NOT NULL CHECK (task IN ('backup', 'check')),
    outcome     TEXT NOT NULL CHECK (outcome IN ('sound', 'partial', 'faulty', 'failed')),
    finished_at TEXT NOT NULL,
    masters     INTEGER NOT NULL,
    faults      INTEGER NOT NULL,
    error       TEXT NOT NULL,
    archived    INTEGER NOT NULL DEFAULT 0,
    unreachable INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (task, outcome)
);
INSERT INTO new_last_runs (task, outcome, finished_at, masters, faults, error)
    SELECT task, outcome, finished_at, masters, faults, error FROM last_runs;
DROP TABLE last_runs;
ALTER TABLE new_last_runs RENAME TO last_runs;

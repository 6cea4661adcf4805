-- +goose Up
-- The release of schema 16 still showed some JPEG 2000 files wrongly, and refused others that can now be read.
UPDATE images SET old_reading = 'unchecked'
    WHERE format = 'JPEG 2000' AND old_reading IS NULL AND former_pages IS NULL AND (width IS NOT NULL
        OR status = 'failed' AND error_code IN ('damaged', 'unsupported') AND replaces IS NULL AND deleted_at IS NULL);

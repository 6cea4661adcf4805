-- +goose Up
-- The characters that a transcription had when its boxes were last saved, with a space between each two.
-- A row stays when its transcription is removed, so that restoring a version brings the boxes back.
CREATE TABLE boxed_texts (
    rubbing        TEXT NOT NULL REFERENCES rubbings (id) ON DELETE CASCADE,
    transcription  TEXT NOT NULL,
    characters     TEXT NOT NULL,
    -- A number for each character, which it keeps while others come and go. None is used twice.
    character_keys TEXT NOT NULL,
    next_key       INTEGER NOT NULL,
    -- As JSON, the characters and keys of the last few wordings that had characters which this one lacks.
    earlier        TEXT NOT NULL DEFAULT '',
    PRIMARY KEY (rubbing, transcription)
);

-- The boxes of one transcription on one page of an image.
CREATE TABLE box_sets (
    id            TEXT PRIMARY KEY,
    rubbing       TEXT NOT NULL REFERENCES rubbings (id) ON DELETE CASCADE,
    transcription TEXT NOT NULL,
    image         TEXT NOT NULL REFERENCES images (id) ON DELETE CASCADE,
    page          INTEGER NOT NULL CHECK (page > 0),
    version       INTEGER NOT NULL,
    updated_at    TEXT NOT NULL DEFAULT '',
    -- As JSON, the picture in whose pixels the boxes are. It may since have been turned or re-scanned.
    frame         TEXT NOT NULL,
    -- As JSON, how the scans that the boxes have lain on lie on each other.
    alignments    TEXT NOT NULL DEFAULT '',
    -- Each box is key,x,y,width,height,flags, with a space between each two. Of the flags, 1 is accepted and 2 is doubtful.
    boxes         TEXT NOT NULL,
    UNIQUE (rubbing, transcription, image, page)
);
CREATE INDEX box_sets_image ON box_sets (image);

-- rules is a JSON object, and last_run a report. due_at is NULL while the rules keep everything.
CREATE TABLE retention_policies (
    project_id BIGINT PRIMARY KEY REFERENCES projects (id),
    rules TEXT NOT NULL,
    due_at BIGINT,
    last_run TEXT
);

ALTER TABLE pushes ADD COLUMN is_pinned BOOLEAN NOT NULL DEFAULT FALSE;

-- When retention took the results, or the file. A push has the mark as soon as one of its jobs has.
ALTER TABLE pushes ADD COLUMN results_expired_at BIGINT;
ALTER TABLE jobs ADD COLUMN results_expired_at BIGINT;
ALTER TABLE logs ADD COLUMN expired_at BIGINT;
ALTER TABLE job_files ADD COLUMN expired_at BIGINT;

-- Rises whenever tests are removed, which tells each process to forget the ids that it remembers.
ALTER TABLE projects ADD COLUMN test_epoch BIGINT NOT NULL DEFAULT 0;

-- The start of a hash finds its rows as well as all of it would, in an eighth of the space.
CREATE INDEX logs_by_blob ON logs (substr(blob_hash, 1, 16));
CREATE INDEX job_files_by_blob ON job_files (substr(blob_hash, 1, 16));
CREATE INDEX logs_by_signature ON logs (project_id, signature) WHERE signature IS NOT NULL;

-- Keys that no blob may use again. The row stays for a time after its object was deleted.
CREATE TABLE dropped_objects (
    object_key TEXT PRIMARY KEY,
    deleted_at BIGINT
) WITHOUT ROWID;

CREATE TABLE leases (
    name TEXT PRIMARY KEY,
    holder TEXT NOT NULL,
    ends_at BIGINT NOT NULL
);

-- Each running server keeps its own row fresh. is_consuming is NULL for one that takes nothing from a broker.
CREATE TABLE processes (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    roles TEXT NOT NULL,
    is_consuming BOOLEAN,
    seen_at BIGINT NOT NULL
);

-- One row, which tells this database from any other that may be pointed at the same blob store.
CREATE TABLE installation (
    id TEXT PRIMARY KEY,
    created_at BIGINT NOT NULL,
    swept_at BIGINT NOT NULL
);
INSERT INTO installation (id, created_at, swept_at)
VALUES (lower(hex(randomblob(16))), CAST(unixepoch('subsec') * 1000 AS INTEGER), 0);

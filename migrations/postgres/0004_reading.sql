-- rules is a JSON array. version rises with each change, and a log records the one that it was parsed with.
CREATE TABLE project_rules (
    project_id BIGINT PRIMARY KEY REFERENCES projects (id) ON DELETE CASCADE,
    version BIGINT NOT NULL,
    rules TEXT NOT NULL
);

ALTER TABLE logs ADD COLUMN rules_version BIGINT NOT NULL DEFAULT 0;

-- A log that was queued again in bulk waits behind all fresh ones.
ALTER TABLE logs ADD COLUMN is_reparse BOOLEAN NOT NULL DEFAULT FALSE;
DROP INDEX logs_by_status;
CREATE INDEX logs_by_status ON logs (parse_status, is_reparse, due_at);

-- Where the lines of a large blob begin. plain_hash names its copy in plain UTF-8, if it needed one. Such a copy has
-- no upload: it is in use for as long as a row here names it.
CREATE TABLE line_indexes (
    hash TEXT PRIMARY KEY REFERENCES blobs (hash) ON DELETE CASCADE,
    plain_hash TEXT REFERENCES blobs (hash) ON DELETE CASCADE,
    lines BIGINT NOT NULL,
    marks BYTEA NOT NULL,
    damage TEXT,
    created_at BIGINT NOT NULL
);
CREATE INDEX line_indexes_by_copy ON line_indexes (plain_hash);

-- What search finds: a run of one log's failures or error lines. SearchPage says how the id is made.
CREATE TABLE search_pages (
    id BIGINT PRIMARY KEY,
    log_id BIGINT NOT NULL REFERENCES logs (id) ON DELETE CASCADE,
    is_failures BOOLEAN NOT NULL,
    first_id BIGINT NOT NULL,
    last_id BIGINT NOT NULL,
    terms TSVECTOR NOT NULL
);
CREATE INDEX search_pages_by_log ON search_pages (log_id);

-- A page is a range of ids among its log's failures. SQLite's index has the id already.
DROP INDEX failures_by_log;
CREATE INDEX failures_by_log ON failures (log_id, id);

-- Every search reads through the list of entries that are not yet merged, so it is kept short (in kilobytes).
CREATE INDEX search_pages_by_term ON search_pages USING gin (terms) WITH (gin_pending_list_limit = 512);

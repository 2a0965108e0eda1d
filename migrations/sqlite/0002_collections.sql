-- retry_of is the guid that an attempt shared with the others, before it ended in a retry and was given its own.
ALTER TABLE jobs ADD COLUMN retry_of TEXT;
CREATE INDEX jobs_by_retry ON jobs (project_id, retry_of) WHERE retry_of IS NOT NULL;

-- That of the job's newest note.
ALTER TABLE jobs ADD COLUMN classification_id BIGINT NOT NULL DEFAULT 1;

-- The job job_id made the job named guid unnecessary. That one may not have arrived yet.
CREATE TABLE coalescings (
    project_id BIGINT NOT NULL,
    guid TEXT NOT NULL,
    job_id BIGINT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    is_superseded BOOLEAN NOT NULL,
    PRIMARY KEY (project_id, guid, job_id, is_superseded)
);
CREATE INDEX coalescings_by_job ON coalescings (job_id);

-- An artifact belongs to a job or to a push, or waits for the job named awaited_guid.
-- content is JSON whatever the type. It is NULL for an artifact that the server makes each time it is read.
CREATE TABLE artifacts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project_id BIGINT NOT NULL REFERENCES projects (id),
    job_id BIGINT REFERENCES jobs (id) ON DELETE CASCADE,
    push_id BIGINT REFERENCES pushes (id) ON DELETE CASCADE,
    awaited_guid TEXT,
    name TEXT NOT NULL,
    type TEXT NOT NULL,
    content TEXT,
    created_at BIGINT NOT NULL,
    UNIQUE (job_id, name)
);
CREATE UNIQUE INDEX artifacts_by_push ON artifacts (push_id, name) WHERE push_id IS NOT NULL;
CREATE UNIQUE INDEX artifacts_waiting ON artifacts (project_id, awaited_guid, name) WHERE awaited_guid IS NOT NULL;
CREATE INDEX artifacts_by_project ON artifacts (project_id, id);

CREATE TABLE notes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project_id BIGINT NOT NULL,
    job_id BIGINT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    classification_id BIGINT NOT NULL,
    who TEXT NOT NULL,
    text TEXT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX notes_by_job ON notes (job_id, id);
CREATE INDEX notes_by_project ON notes (project_id, id);

CREATE TABLE bug_links (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project_id BIGINT NOT NULL,
    job_id BIGINT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    bug_id BIGINT NOT NULL,
    type TEXT NOT NULL,
    who TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    UNIQUE (job_id, bug_id)
);
CREATE INDEX bug_links_by_bug ON bug_links (project_id, bug_id);

-- Signed requests that have been seen, until their timestamp is too old to be accepted anyway.
CREATE TABLE nonces (
    identity TEXT PRIMARY KEY,
    expires_at BIGINT NOT NULL
);
CREATE INDEX nonces_by_expiry ON nonces (expires_at);

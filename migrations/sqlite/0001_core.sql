-- Times are milliseconds since the Unix epoch. Columns named properties, settings, summary or payload hold JSON.

CREATE TABLE projects (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    is_private BOOLEAN NOT NULL DEFAULT FALSE,
    created_at BIGINT NOT NULL
);

-- A token names its project, because it may be made before the project's first write. NULL means all projects.
CREATE TABLE tokens (
    id TEXT PRIMARY KEY,
    name TEXT NOT NULL,
    project TEXT,
    role TEXT NOT NULL,
    secret_hash TEXT NOT NULL,
    signing_secret TEXT,
    created_at BIGINT NOT NULL,
    revoked_at BIGINT
);
CREATE INDEX tokens_by_secret ON tokens (secret_hash);

-- A blob is its prefix followed by the stored object. Gzip files that differ only in their header share one object.
CREATE TABLE blobs (
    hash TEXT PRIMARY KEY,
    size BIGINT NOT NULL,
    prefix BLOB NOT NULL,
    object_key TEXT NOT NULL,
    object_size BIGINT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX blobs_by_object ON blobs (object_key);

-- A project can read only the blobs that were uploaded to it.
CREATE TABLE uploads (
    project_id BIGINT NOT NULL REFERENCES projects (id),
    hash TEXT NOT NULL REFERENCES blobs (hash),
    name TEXT,
    is_gzip_encoded BOOLEAN NOT NULL,
    uploaded_at BIGINT NOT NULL,
    PRIMARY KEY (hash, project_id)
);

CREATE TABLE pushes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project_id BIGINT NOT NULL REFERENCES projects (id),
    revision TEXT,
    revision_hash TEXT,
    branch TEXT,
    base TEXT,
    author TEXT,
    pushed_at BIGINT NOT NULL,
    is_time_estimated BOOLEAN NOT NULL,
    is_placeholder BOOLEAN NOT NULL,
    properties TEXT,
    created_at BIGINT NOT NULL
);
CREATE INDEX pushes_by_revision ON pushes (project_id, revision);
CREATE INDEX pushes_by_revision_hash ON pushes (project_id, revision_hash);
CREATE INDEX pushes_by_time ON pushes (project_id, pushed_at, id);

CREATE TABLE commits (
    push_id BIGINT NOT NULL REFERENCES pushes (id) ON DELETE CASCADE,
    ordinal BIGINT NOT NULL,
    revision TEXT NOT NULL,
    author TEXT,
    message TEXT,
    committed_at BIGINT,
    properties TEXT,
    PRIMARY KEY (push_id, ordinal)
);
CREATE INDEX commits_by_revision ON commits (revision);

-- field_states lists the fields that came from a message in another state than the job's present one.
CREATE TABLE jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project_id BIGINT NOT NULL REFERENCES projects (id),
    push_id BIGINT NOT NULL REFERENCES pushes (id),
    guid TEXT NOT NULL,
    state TEXT NOT NULL,
    result TEXT NOT NULL,
    is_result_from_reports BOOLEAN NOT NULL,
    name TEXT,
    symbol TEXT,
    group_name TEXT,
    group_symbol TEXT,
    platform TEXT,
    os TEXT,
    architecture TEXT,
    build_platform TEXT,
    build_os TEXT,
    build_architecture TEXT,
    options TEXT,
    machine TEXT,
    product TEXT,
    who TEXT,
    reason TEXT,
    build_system TEXT,
    tier BIGINT,
    submitted_at BIGINT,
    started_at BIGINT,
    ended_at BIGINT,
    properties TEXT,
    field_states TEXT,
    tests BIGINT NOT NULL DEFAULT 0,
    passed BIGINT NOT NULL DEFAULT 0,
    failed BIGINT NOT NULL DEFAULT 0,
    skipped BIGINT NOT NULL DEFAULT 0,
    failures BIGINT NOT NULL DEFAULT 0,
    is_broken BOOLEAN NOT NULL DEFAULT FALSE,
    created_at BIGINT NOT NULL,
    updated_at BIGINT NOT NULL,
    UNIQUE (project_id, guid)
);
CREATE INDEX jobs_by_push ON jobs (push_id);
CREATE INDEX jobs_by_project ON jobs (project_id, id);

-- identity is a hash of the name and the address, which may be too long to index.
CREATE TABLE job_files (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    job_id BIGINT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    identity TEXT NOT NULL,
    name TEXT NOT NULL,
    url TEXT,
    blob_hash TEXT,
    UNIQUE (job_id, identity)
);

-- A name may be too long to index, so its hash stands in. subsuite is empty for most tests.
CREATE TABLE tests (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project_id BIGINT NOT NULL REFERENCES projects (id),
    name_hash TEXT NOT NULL,
    name TEXT NOT NULL,
    subsuite TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    UNIQUE (project_id, name_hash, subsuite)
);

CREATE TABLE test_sets (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project_id BIGINT NOT NULL REFERENCES projects (id),
    identity TEXT NOT NULL,
    members BLOB NOT NULL,
    UNIQUE (project_id, identity)
);

-- Test t is in a set when bit (t % 64) of the set's mask for block (t / 64) is on.
CREATE TABLE test_set_blocks (
    block BIGINT NOT NULL,
    set_id BIGINT NOT NULL,
    mask BIGINT NOT NULL,
    PRIMARY KEY (block, set_id)
) WITHOUT ROWID;

-- Also the parse queue. A pending row may be taken once due_at has passed; taking it moves due_at to the lease's end.
CREATE TABLE logs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project_id BIGINT NOT NULL REFERENCES projects (id),
    job_id BIGINT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    identity TEXT NOT NULL,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    url TEXT,
    blob_hash TEXT,
    parse_status TEXT NOT NULL,
    due_at BIGINT NOT NULL,
    lease TEXT,
    attempts BIGINT NOT NULL DEFAULT 0,
    error TEXT,
    blocked_host TEXT,
    format TEXT,
    parser_version BIGINT,
    lines BIGINT,
    tests BIGINT,
    subtests BIGINT,
    passed BIGINT,
    failed BIGINT,
    skipped BIGINT,
    is_broken BOOLEAN,
    is_duplicate BOOLEAN NOT NULL DEFAULT FALSE,
    warnings TEXT,
    summary TEXT,
    created_at BIGINT NOT NULL,
    parsed_at BIGINT,
    UNIQUE (job_id, identity)
);
CREATE INDEX logs_by_project ON logs (project_id, id);
CREATE INDEX logs_by_status ON logs (parse_status, due_at);

CREATE TABLE packs (
    log_id INTEGER PRIMARY KEY REFERENCES logs (id) ON DELETE CASCADE,
    set_id BIGINT NOT NULL REFERENCES test_sets (id),
    data BLOB NOT NULL
);
CREATE INDEX packs_by_set ON packs (set_id, log_id);

-- is_flaky marks an attempt that the runner forgave; is_duplicate, a failure that a fuller log of the job also has.
CREATE TABLE failures (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project_id BIGINT NOT NULL,
    job_id BIGINT NOT NULL,
    log_id BIGINT NOT NULL REFERENCES logs (id) ON DELETE CASCADE,
    test_id BIGINT,
    is_flaky BOOLEAN NOT NULL,
    is_duplicate BOOLEAN NOT NULL DEFAULT FALSE,
    kind TEXT NOT NULL,
    subtest TEXT,
    status TEXT,
    expected TEXT,
    message TEXT,
    stack TEXT,
    line BIGINT,
    passed_on_retry BOOLEAN NOT NULL,
    attachments TEXT
);
CREATE INDEX failures_by_project ON failures (project_id, job_id DESC, id);
CREATE INDEX failures_by_job ON failures (job_id);
CREATE INDEX failures_by_log ON failures (log_id);
CREATE INDEX failures_by_test ON failures (test_id);

-- cause_rank is 1 for the line to read first, and NULL for an error that is no cause.
CREATE TABLE error_lines (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    log_id BIGINT NOT NULL REFERENCES logs (id) ON DELETE CASCADE,
    line BIGINT NOT NULL,
    text TEXT NOT NULL,
    level TEXT NOT NULL,
    is_error BOOLEAN NOT NULL,
    cause_rank BIGINT,
    explanation TEXT,
    context TEXT
);
CREATE INDEX error_lines_by_log ON error_lines (log_id, line);

-- The outbox. Ids are in commit order, so that a reader can keep its place by id.
CREATE TABLE events (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project_id BIGINT NOT NULL,
    routing_key TEXT NOT NULL,
    payload TEXT NOT NULL,
    created_at BIGINT NOT NULL
);

CREATE TABLE event_cursors (
    name TEXT PRIMARY KEY,
    event_id BIGINT NOT NULL,
    lease TEXT,
    lease_ends_at BIGINT NOT NULL
);

CREATE TABLE dead_letters (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    identity TEXT NOT NULL UNIQUE,
    source TEXT NOT NULL,
    exchange TEXT,
    routing_key TEXT,
    body BLOB NOT NULL,
    cause TEXT NOT NULL,
    received_at BIGINT NOT NULL
);

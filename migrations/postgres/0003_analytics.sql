-- A signature is 16 hex digits: the hash of a message with what varies masked. Its kind is a SignatureKind.
-- first_seen_at is the time of the earliest push that had it, and outlives that push's jobs.
CREATE TABLE signatures (
    project_id BIGINT NOT NULL REFERENCES projects (id),
    signature TEXT NOT NULL,
    kind BIGINT NOT NULL,
    text TEXT NOT NULL,
    version BIGINT NOT NULL,
    first_seen_at BIGINT NOT NULL,
    PRIMARY KEY (project_id, signature)
);

ALTER TABLE failures ADD COLUMN signature TEXT;
ALTER TABLE failures ADD COLUMN signature_kind BIGINT;
CREATE INDEX failures_by_signature ON failures (project_id, signature, job_id);
DROP INDEX failures_by_test;
CREATE INDEX failures_by_test ON failures (test_id, job_id);

-- A log's signature is that of its cause line. It stands for the job if that failed outside its tests.
ALTER TABLE logs ADD COLUMN signature TEXT;
ALTER TABLE logs ADD COLUMN signature_kind BIGINT;
ALTER TABLE logs ADD COLUMN cause_line BIGINT;

-- The tests of a pack that did anything but pass once. These rows are small, so a verdict can read thousands.
CREATE TABLE tallies (
    log_id BIGINT PRIMARY KEY REFERENCES packs (log_id) ON DELETE CASCADE,
    project_id BIGINT NOT NULL,
    job_id BIGINT NOT NULL,
    set_id BIGINT NOT NULL,
    data BYTEA NOT NULL
);
CREATE INDEX tallies_by_job ON tallies (project_id, job_id, set_id);

CREATE INDEX pushes_by_branch ON pushes (project_id, branch, pushed_at, id);

-- SQLite keeps the id in every index by itself.
DROP INDEX jobs_by_push;
CREATE INDEX jobs_by_push ON jobs (push_id, id);

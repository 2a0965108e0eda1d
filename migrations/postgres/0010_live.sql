-- Set while a job counts as ended only because it went silent.
ALTER TABLE jobs ADD COLUMN lost_at BIGINT;

-- A path or glob that the job's sender was told to upload, and that found nothing.
ALTER TABLE job_files ADD COLUMN is_missing BOOLEAN NOT NULL DEFAULT FALSE;

-- The jobs that are watched for silence. A job's row is also the lock on its steps.
CREATE TABLE heartbeats (
    job_id BIGINT PRIMARY KEY REFERENCES jobs (id) ON DELETE CASCADE,
    heard_at BIGINT NOT NULL
);

-- A step and its live log. The offsets count what each stream has sent, and its tail is a line that has not ended yet.
-- size and lines count the log's text: its first sealed_size bytes are in the log's blob, and the rest in step_chunks.
-- output_size and output_lines leave out how the step ended, which is taken back if a lost step is heard from again.
-- address is the server's, as the sender reached it.
CREATE TABLE steps (
    log_id BIGINT PRIMARY KEY REFERENCES logs (id) ON DELETE CASCADE,
    job_id BIGINT NOT NULL,
    step_key TEXT NOT NULL,
    address TEXT NOT NULL,
    started_at BIGINT NOT NULL,
    ended_at BIGINT,
    result TEXT,
    exit_code BIGINT,
    is_lost BOOLEAN NOT NULL DEFAULT FALSE,
    stdout_offset BIGINT NOT NULL DEFAULT 0,
    stderr_offset BIGINT NOT NULL DEFAULT 0,
    header_offset BIGINT NOT NULL DEFAULT 0,
    stdout_tail BYTEA,
    stderr_tail BYTEA,
    header_tail BYTEA,
    size BIGINT NOT NULL DEFAULT 0,
    lines BIGINT NOT NULL DEFAULT 0,
    output_size BIGINT NOT NULL DEFAULT 0,
    output_lines BIGINT NOT NULL DEFAULT 0,
    sealed_size BIGINT NOT NULL DEFAULT 0,
    scanned_size BIGINT NOT NULL DEFAULT 0,
    UNIQUE (job_id, step_key)
);
CREATE INDEX steps_running ON steps (log_id) WHERE ended_at IS NULL;

-- Whole lines of a live log. ends_at is the size of the log's text up to the end of this chunk.
CREATE TABLE step_chunks (
    log_id BIGINT NOT NULL REFERENCES steps (log_id) ON DELETE CASCADE,
    ends_at BIGINT NOT NULL,
    first_line BIGINT NOT NULL,
    text BYTEA NOT NULL,
    PRIMARY KEY (log_id, ends_at)
);
CREATE INDEX step_chunks_by_line ON step_chunks (log_id, first_line);

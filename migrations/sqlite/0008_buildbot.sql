-- Steps as the build system reported them. Those that are found in a log are kept with the log.
CREATE TABLE reported_steps (
    job_id BIGINT NOT NULL REFERENCES jobs (id) ON DELETE CASCADE,
    ordinal BIGINT NOT NULL,
    name TEXT NOT NULL,
    result TEXT NOT NULL,
    started_at BIGINT,
    ended_at BIGINT,
    PRIMARY KEY (job_id, ordinal)
);

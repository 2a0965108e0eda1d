-- identity is a hash of the columns from framework to extra_options. The sender's settings follow the latest value;
-- those named chosen_ were set by a user, and win. Values from unexamined_since on still await change detection.
CREATE TABLE metric_series (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project_id BIGINT NOT NULL REFERENCES projects (id),
    identity TEXT NOT NULL,
    framework TEXT NOT NULL,
    suite TEXT NOT NULL,
    test TEXT,
    job_name TEXT,
    platform TEXT,
    options TEXT,
    application TEXT,
    extra_options TEXT NOT NULL,
    tags TEXT NOT NULL,
    unit TEXT,
    lower_is_better BOOLEAN NOT NULL,
    should_alert BOOLEAN NOT NULL,
    alert_threshold DOUBLE PRECISION,
    is_threshold_absolute BOOLEAN NOT NULL,
    min_back_window BIGINT,
    max_back_window BIGINT,
    fore_window BIGINT,
    chosen_lower_is_better BOOLEAN,
    chosen_should_alert BOOLEAN,
    chosen_alert_threshold DOUBLE PRECISION,
    unexamined_since BIGINT,
    UNIQUE (project_id, identity)
);
CREATE INDEX metric_series_unexamined ON metric_series (project_id, id) WHERE unexamined_since IS NOT NULL;

-- The values of one source are replaced together. pushed_at repeats the push's, so that a range is one index scan.
CREATE TABLE metric_values (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    series_id BIGINT NOT NULL REFERENCES metric_series (id) ON DELETE CASCADE,
    push_id BIGINT NOT NULL REFERENCES pushes (id) ON DELETE CASCADE,
    pushed_at BIGINT NOT NULL,
    job_id BIGINT REFERENCES jobs (id) ON DELETE CASCADE,
    log_id BIGINT REFERENCES logs (id) ON DELETE CASCADE,
    source TEXT NOT NULL,
    value DOUBLE PRECISION NOT NULL,
    replicates TEXT
);
CREATE INDEX metric_values_by_series ON metric_values (series_id, pushed_at);
CREATE INDEX metric_values_by_push ON metric_values (push_id);
CREATE INDEX metric_values_by_job ON metric_values (job_id);
CREATE INDEX metric_values_by_log ON metric_values (log_id) WHERE log_id IS NOT NULL;

-- t_value is NULL where it is infinite.
CREATE TABLE metric_alerts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project_id BIGINT NOT NULL REFERENCES projects (id),
    series_id BIGINT NOT NULL REFERENCES metric_series (id) ON DELETE CASCADE,
    push_id BIGINT NOT NULL REFERENCES pushes (id) ON DELETE CASCADE,
    previous_push_id BIGINT REFERENCES pushes (id) ON DELETE SET NULL,
    is_regression BOOLEAN NOT NULL,
    mean_before DOUBLE PRECISION NOT NULL,
    mean_after DOUBLE PRECISION NOT NULL,
    percent DOUBLE PRECISION NOT NULL,
    t_value DOUBLE PRECISION,
    status TEXT NOT NULL,
    note TEXT,
    acknowledged_by TEXT,
    acknowledged_at BIGINT,
    created_at BIGINT NOT NULL,
    UNIQUE (series_id, push_id)
);
CREATE INDEX metric_alerts_by_project ON metric_alerts (project_id, id);
CREATE INDEX metric_alerts_by_push ON metric_alerts (push_id);
CREATE INDEX metric_alerts_by_previous_push ON metric_alerts (previous_push_id);

-- Nothing here points at a failure. Rules are applied when failures are read, so they hold for past and future ones,
-- and for those that a reparse has written again.

-- bug is an id or a URL. resolution is empty while the issue is open, and changed_at is the tracker's time.
CREATE TABLE known_issues (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project_id BIGINT NOT NULL REFERENCES projects (id),
    bug TEXT NOT NULL,
    summary TEXT NOT NULL,
    resolution TEXT NOT NULL,
    keywords TEXT,
    os TEXT,
    crash_signature TEXT,
    test TEXT,
    message TEXT,
    message_regex TEXT,
    changed_at BIGINT NOT NULL,
    UNIQUE (project_id, bug)
);
CREATE INDEX known_issues_with_rule ON known_issues (project_id) WHERE COALESCE(test, message, message_regex) IS NOT NULL;

CREATE TABLE quarantines (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project_id BIGINT NOT NULL REFERENCES projects (id),
    test TEXT NOT NULL,
    platform TEXT,
    owner TEXT NOT NULL,
    reason TEXT NOT NULL,
    ends_at BIGINT NOT NULL,
    created_by TEXT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX quarantines_by_end ON quarantines (project_id, ends_at);

-- Who changed what. old_value and new_value hold JSON. A row outlives its subject.
CREATE TABLE triage_changes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project_id BIGINT NOT NULL REFERENCES projects (id),
    kind TEXT NOT NULL,
    subject TEXT NOT NULL,
    action TEXT NOT NULL,
    old_value TEXT,
    new_value TEXT,
    who TEXT NOT NULL,
    token_id TEXT,
    changed_at BIGINT NOT NULL
);
CREATE INDEX triage_changes_by_project ON triage_changes (project_id, id);

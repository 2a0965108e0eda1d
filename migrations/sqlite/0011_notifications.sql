-- branches, jobs and recipients are JSON arrays. endpoint and secret are never served: destination is what may be shown.
-- A sender holds the rule's lease until busy_until, so each rule has one message under way. resume_at is when the
-- target's rate limit ends.
CREATE TABLE notification_rules (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project_id BIGINT NOT NULL REFERENCES projects (id) ON DELETE CASCADE,
    occasion TEXT NOT NULL,
    branches TEXT NOT NULL,
    jobs TEXT NOT NULL,
    target TEXT NOT NULL,
    destination TEXT NOT NULL,
    recipients TEXT NOT NULL,
    mails_authors BOOLEAN NOT NULL,
    endpoint TEXT,
    secret TEXT,
    repository TEXT,
    context TEXT,
    max_per_hour BIGINT,
    is_enabled BOOLEAN NOT NULL,
    enabled_at BIGINT NOT NULL,
    salt TEXT NOT NULL,
    lease TEXT,
    busy_until BIGINT NOT NULL DEFAULT 0,
    resume_at BIGINT NOT NULL DEFAULT 0,
    created_by TEXT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX notification_rules_by_project ON notification_rules (project_id);

-- The pushes that rules have yet to look at. touches rises with each reason to look again. has_news is false for a push
-- that is here only for an alert, or because an earlier push changed.
CREATE TABLE watched_pushes (
    push_id BIGINT PRIMARY KEY REFERENCES pushes (id) ON DELETE CASCADE,
    touches BIGINT NOT NULL,
    has_news BOOLEAN NOT NULL,
    due_at BIGINT NOT NULL,
    lease TEXT
);
CREATE INDEX watched_pushes_by_time ON watched_pushes (due_at);

-- What each rule last said about a push, and which alerts it has named. These keep it from saying a thing twice.
CREATE TABLE told_pushes (
    push_id BIGINT NOT NULL REFERENCES pushes (id) ON DELETE CASCADE,
    rule_id BIGINT NOT NULL REFERENCES notification_rules (id) ON DELETE CASCADE,
    gist TEXT NOT NULL,
    PRIMARY KEY (push_id, rule_id)
);

CREATE TABLE told_alerts (
    alert_id BIGINT NOT NULL REFERENCES metric_alerts (id) ON DELETE CASCADE,
    rule_id BIGINT NOT NULL REFERENCES notification_rules (id) ON DELETE CASCADE,
    PRIMARY KEY (alert_id, rule_id)
);

-- The queue of messages, and their log. A row outlives its rule and its push. payload is the notification as JSON.
CREATE TABLE deliveries (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    project_id BIGINT NOT NULL REFERENCES projects (id) ON DELETE CASCADE,
    rule_id BIGINT NOT NULL,
    push_id BIGINT,
    revision TEXT,
    message_id TEXT NOT NULL,
    target TEXT NOT NULL,
    destination TEXT NOT NULL,
    summary TEXT NOT NULL,
    payload TEXT NOT NULL,
    status TEXT NOT NULL,
    detail TEXT,
    attempts BIGINT NOT NULL DEFAULT 0,
    due_at BIGINT NOT NULL,
    attempted_at BIGINT,
    created_at BIGINT NOT NULL
);
CREATE INDEX deliveries_by_project ON deliveries (project_id, id);
CREATE INDEX deliveries_by_rule ON deliveries (rule_id, created_at);
CREATE INDEX deliveries_pending ON deliveries (rule_id, push_id, id) WHERE status = 'pending';

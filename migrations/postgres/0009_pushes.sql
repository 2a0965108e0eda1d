-- The number of the pull or merge request whose head the push is.
ALTER TABLE pushes ADD COLUMN pull_request BIGINT;

-- Where a project's pushes come from. secret is GitHub's key, or the hash of GitLab's token.
-- A pushlog may be polled once due_at has passed; taking it moves due_at to the lease's end.
CREATE TABLE push_sources (
    project_id BIGINT NOT NULL REFERENCES projects (id) ON DELETE CASCADE,
    kind TEXT NOT NULL,
    secret TEXT,
    repository TEXT,
    last_push_id BIGINT,
    poll_seconds BIGINT,
    due_at BIGINT,
    lease TEXT,
    heard_at BIGINT,
    error TEXT,
    PRIMARY KEY (project_id, kind)
);

-- A commit of a push says that it fixes a bug, which need not be a known issue yet. is_recorded: triage_changes has it.
-- A fix that did not work is withdrawn and not deleted, so that sending its push again does not bring it back.
CREATE TABLE fixes (
    project_id BIGINT NOT NULL,
    bug TEXT NOT NULL,
    push_id BIGINT NOT NULL REFERENCES pushes (id) ON DELETE CASCADE,
    commit_id TEXT NOT NULL,
    author TEXT,
    is_recorded BOOLEAN NOT NULL DEFAULT FALSE,
    is_withdrawn BOOLEAN NOT NULL DEFAULT FALSE,
    PRIMARY KEY (project_id, bug, push_id, commit_id)
);
CREATE INDEX fixes_by_push ON fixes (push_id);

-- A push undoes the commit whose id starts with these 12 digits.
CREATE TABLE reverts (
    push_id BIGINT NOT NULL REFERENCES pushes (id) ON DELETE CASCADE,
    project_id BIGINT NOT NULL,
    short_id TEXT NOT NULL,
    PRIMARY KEY (push_id, short_id)
);
CREATE INDEX reverts_by_commit ON reverts (project_id, short_id);

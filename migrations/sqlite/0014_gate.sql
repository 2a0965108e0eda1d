ALTER TABLE projects ADD COLUMN default_branch TEXT;

-- tested is null where the job ran on its push's own revision. parents are those of the commit that it ran on.
ALTER TABLE jobs ADD COLUMN tested TEXT;
ALTER TABLE jobs ADD COLUMN parents TEXT;
ALTER TABLE jobs ADD COLUMN fork_point TEXT;
ALTER TABLE jobs ADD COLUMN workflow TEXT;
ALTER TABLE jobs ADD COLUMN run TEXT;
ALTER TABLE jobs ADD COLUMN attempt BIGINT;
ALTER TABLE jobs ADD COLUMN config TEXT;
ALTER TABLE jobs ADD COLUMN shard_index BIGINT;
ALTER TABLE jobs ADD COLUMN shard_count BIGINT;
ALTER TABLE jobs ADD COLUMN exit_code BIGINT;

-- Parents are joined by spaces. merge_of is set for a commit that CI made in order to test that revision.
CREATE TABLE commit_graph (
    project_id BIGINT NOT NULL REFERENCES projects (id),
    commit_id TEXT NOT NULL,
    first_parent TEXT,
    parents TEXT NOT NULL,
    merge_of TEXT,
    PRIMARY KEY (project_id, commit_id)
);
CREATE INDEX commit_graph_by_parent ON commit_graph (project_id, first_parent);

-- What a gate said must have run, as JSON. It may come before its push. A later try of the same gate replaces it.
CREATE TABLE expectations (
    project_id BIGINT NOT NULL REFERENCES projects (id),
    revision TEXT NOT NULL,
    gate TEXT NOT NULL,
    content TEXT NOT NULL,
    PRIMARY KEY (project_id, revision, gate)
);

-- covers is a JSON array with the key of each thing that blocked the gate at the time.
CREATE TABLE overrides (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    push_id BIGINT NOT NULL REFERENCES pushes (id) ON DELETE CASCADE,
    who TEXT NOT NULL,
    reason TEXT NOT NULL,
    covers TEXT NOT NULL,
    created_at BIGINT NOT NULL
);
CREATE INDEX overrides_by_push ON overrides (push_id);

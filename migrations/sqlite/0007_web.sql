-- Link templates, with {revision} and {bug} in them.
ALTER TABLE projects ADD COLUMN revision_url TEXT;
ALTER TABLE projects ADD COLUMN bug_url TEXT;

-- The keys that protect sign-in cookies and forms, shared by all processes. day counts from the Unix epoch.
CREATE TABLE web_keys (
    day BIGINT PRIMARY KEY,
    xml TEXT NOT NULL
);

-- The failed jobs that nobody has explained yet, in the order in which people step through them.
CREATE INDEX jobs_unclassified ON jobs (project_id, push_id, id)
WHERE classification_id = 1 AND result IN ('testfailed', 'busted', 'exception');

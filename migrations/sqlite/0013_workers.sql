-- How often a worker crashed or stalled while it had the log.
ALTER TABLE logs ADD COLUMN strikes INTEGER NOT NULL DEFAULT 0;

-- The trace of the request or message that queued the log, when that one is recorded.
ALTER TABLE logs ADD COLUMN trace_parent TEXT;

-- Projects take turns in the parse queue.
DROP INDEX logs_by_status;
CREATE INDEX logs_by_status ON logs (parse_status, project_id, is_reparse, due_at);
CREATE INDEX logs_leased ON logs (project_id) WHERE lease IS NOT NULL;

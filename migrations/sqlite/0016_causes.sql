-- The file was not read because it is empty or of a format that is not known, and yet it may be a report.
ALTER TABLE logs ADD COLUMN is_not_understood BOOLEAN NOT NULL DEFAULT FALSE;

-- Every reason that a log gives for failing, and where it says that its run stopped early.
CREATE TABLE log_causes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    log_id BIGINT NOT NULL REFERENCES logs (id) ON DELETE CASCADE,
    line BIGINT NOT NULL,
    text TEXT NOT NULL,
    kind TEXT NOT NULL
);
CREATE INDEX log_causes_by_log ON log_causes (log_id, kind);

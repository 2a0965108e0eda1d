/**
 * @typedef {{time: string, text: string, level: string, more: string}} Reading
 * @typedef {Record<string, any>} LogRecord
 */

/** @type {Record<string, (record: LogRecord) => unknown[]>} The parts of a record, much as mozlog prints them. */
const partsByAction = {
  suite_start: (record) => ["SUITE-START", record.name, `${Object.values(record.tests ?? {}).flat().length} tests`],
  suite_end: () => ["SUITE-END"],
  group_start: (record) => ["GROUP-START", record.name],
  group_end: (record) => ["GROUP-END", record.name],
  test_start: (record) => ["TEST-START", record.test],
  test_status: resultParts,
  test_end: resultParts,
  log: (record) => [record.level, record.message],
  process_output: (record) => [`PID ${record.process}`, record.data],
  crash: (record) => ["PROCESS-CRASH", record.test, record.signature, record.reason],
  lint: (record) => [`LINT-${record.level}`, `${record.path}:${record.lineno}`, record.message],
};

const commonFields = ["action", "time", "thread", "pid", "source"];

/**
 * @param {string} line
 * @returns {Reading | null} Null for a line that is not a whole record; it is then shown as it is.
 */
export function readRecord(line) {
  const record = parse(line);
  if (typeof record?.action !== "string") {
    return null;
  }

  const parts = (Object.hasOwn(partsByAction, record.action) ? partsByAction[record.action] : otherParts)(record);
  const time = new Date(typeof record.time === "number" ? record.time : NaN);
  return {
    time: Number.isNaN(time.getTime()) ? "" : time.toISOString().slice(11, 19),
    text: parts.filter(isGiven).map(toText).join(" | "),
    level: levelOf(record),
    more: [record.stack, record.stackwalk_stdout, record.java_stack].filter(isGiven).map(toText).join("\n"),
  };
}

/**
 * @param {string} line
 * @returns {LogRecord | null}
 */
function parse(line) {
  try {
    return JSON.parse(line);
  } catch {
    return null;
  }
}

/** @param {unknown} value */
function isGiven(value) {
  return value !== undefined && value !== null && value !== "";
}

/** @param {unknown} value */
function toText(value) {
  return typeof value === "string" ? value : JSON.stringify(value);
}

/** @param {LogRecord} record */
function isUnexpected(record) {
  const isKnown = Array.isArray(record.known_intermittent) && record.known_intermittent.includes(record.status);
  return isGiven(record.expected) && record.expected !== record.status && record.status !== "SKIP" && !isKnown;
}

/** @param {LogRecord} record */
function resultParts(record) {
  const heading = `TEST-${isUnexpected(record) ? "UNEXPECTED-" : ""}${record.status}`;
  return [heading, record.test, record.subtest, record.message];
}

/** @param {LogRecord} record */
function otherParts(record) {
  const fields = Object.entries(record).filter(([name]) => !commonFields.includes(name));
  return [record.action.toUpperCase(), ...fields.map(([name, value]) => `${name}: ${toText(value)}`)];
}

/** @param {LogRecord} record */
function levelOf(record) {
  if (record.action === "crash" || isUnexpected(record) || ["ERROR", "CRITICAL"].includes(record.level)) {
    return "error";
  }

  return record.level === "WARNING" ? "warning" : "";
}

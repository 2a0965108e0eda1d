import { colour } from "./log-colours.js";
import { readRecord } from "./log-mozlog.js";

/** @import { Piece } from "./log-colours.js" */
/** @import { Reading } from "./log-mozlog.js" */
/** @import { Step } from "./log-rows.js" */

/** As GitHub, Azure and Taskcluster write it. GitLab adds the stream: O for stdout and E for stderr. */
const timestamp = /^(?:\[\w+ )?\d{4}-\d\d-\d\d[T ](\d\d:\d\d:\d\d)(?:\.\d+)?Z\]? (?:[\da-f]{2}([OE])[ +])?/;

const mozharnessLevel = /^(\d\d:\d\d:\d\d) +(DEBUG|INFO|WARNING|ERROR|CRITICAL|FATAL) - /;
const sectionMarker = /section_(?:start|end):\d+:\S+$|travis_(?:fold|time):\S+$|^##\[endgroup\]$|^\[(?:header|logherd)\] /;

/** A row's look says the same, and leaves the output lined up as it was written. */
const streamPrefix = /^\[(?:stderr|header)\] /;

/** @type {Record<string, string>} */
const levels = { DEBUG: "debug", INFO: "info", WARNING: "warning", ERROR: "error", CRITICAL: "error", FATAL: "error" };

/** @type {Record<string, string>} So that colour is never the only sign. */
const signs = { error: "✕", warning: "!", note: "i", stderr: "2>" };

/** A row is one line high. The panel below the log has the rest. */
const MOST_CHARACTERS = 2000;

/**
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children Strings become text nodes, so a log can never add markup.
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** @param {string} line */
export function hasLevel(line) {
  return mozharnessLevel.test(line.replace(timestamp, ""));
}

/**
 * @param {string} line
 * @param {boolean} isMozlog
 * @returns {Reading}
 */
export function read(line, isMozlog) {
  const record = isMozlog ? readRecord(line) : null;
  if (record) {
    return record;
  }

  const [prefix = "", time = "", stream = ""] = timestamp.exec(line) ?? [];
  const text = line.slice(prefix.length);
  const [, ownTime, level] = mozharnessLevel.exec(text) ?? [];
  if (level) {
    return { time: ownTime, text: text.slice(ownTime.length + 1), level: levels[level], more: "" };
  }

  const isStderr = stream === "E" || /^(?:\[stderr\]|stderr:) /i.test(text);
  const plainLevel = sectionMarker.test(text) ? "debug" : "";
  return { time, text: text.replace(streamPrefix, ""), level: isStderr ? "stderr" : plainLevel, more: "" };
}

/**
 * @param {number} line
 * @param {Reading | null} reading Null while the line is on its way.
 * @param {RegExp | null} found What to highlight.
 */
export function lineRow(line, reading, found) {
  const number = element("a", "log-number", String(line));
  number.setAttribute("href", `#L${line}`);
  number.tabIndex = -1;
  const sign = element("span", "log-sign", signs[reading?.level ?? ""] ?? "");
  const row = element("div", "log-row", element("span", "log-gutter", number, sign));
  row.dataset.line = String(line);
  if (!reading) {
    row.classList.add("log-waiting");
    return row;
  }

  sign.title = reading.level;
  row.dataset.level = reading.level;
  const text = reading.text.slice(0, MOST_CHARACTERS).replace(/\r?\n/g, " ⏎ ");
  row.append(element("span", "log-time", reading.time), element("span", "log-text", ...paint(text, found)));
  if (reading.more || reading.text.length > MOST_CHARACTERS) {
    row.append(element("span", "log-more", reading.more ? "has a stack" : "…"));
  }

  return row;
}

/** @param {Step} step */
export function stepRow(step) {
  const lines = step.last - step.first + 1;
  const facts = [step.result, step.duration, `${lines.toLocaleString("en")} ${lines === 1 ? "line" : "lines"}`];
  const button = element(
    "button",
    "log-fold",
    element("b", "", step.name),
    element("span", "log-facts", facts.filter(Boolean).join(" · ")),
  );
  button.tabIndex = -1;
  button.setAttribute("aria-expanded", String(!step.folded));
  const row = element("div", "log-row log-step", button);
  row.dataset.step = String(step.first);
  row.dataset.result = step.result;
  return row;
}

/**
 * @param {string} text With its colour codes.
 * @param {RegExp | null} found
 * @returns {(Node | string)[]}
 */
export function paint(text, found) {
  const pieces = colour(text);
  const plain = pieces.map((piece) => piece.text).join("");
  const matches = found ? [...plain.matchAll(found)] : [];
  const edges = matches.flatMap((match) => [match.index, match.index + match[0].length]);
  return [...cutAt(pieces, edges)].map(({ text, classes, isFound }) =>
    isFound || classes.length > 0 ? element(isFound ? "mark" : "span", classes.join(" "), text) : text,
  );
}

/**
 * A match can begin in one colour and end in another.
 * @param {Piece[]} pieces
 * @param {number[]} edges Where matches begin and end, in turn.
 * @returns {Generator<Piece & {isFound: boolean}>}
 */
function* cutAt(pieces, edges) {
  let position = 0;
  let passed = 0;
  for (const piece of pieces) {
    for (let rest = piece.text; rest !== ""; ) {
      while (edges[passed] <= position) {
        passed++;
      }

      const text = rest.slice(0, (edges[passed] ?? Infinity) - position);
      yield { text, classes: piece.classes, isFound: passed % 2 === 1 };
      rest = rest.slice(text.length);
      position += text.length;
    }
  }
}

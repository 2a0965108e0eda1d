import { hasLevel, lineRow, read, stepRow } from "./log-lines.js";
import { RowMap } from "./log-rows.js";
import { Scroller } from "./log-scroller.js";

/** @import { LineStore } from "./log-api.js" */
/** @import { MatchList } from "./log-matches.js" */
/** @import { Row, Step } from "./log-rows.js" */

/**
 * @typedef {object} Log
 * @property {LineStore} store
 * @property {number} lines
 * @property {Step[]} steps
 * @property {Map<number, string>} marks The level of each line that the parser pointed out.
 */

/**
 * The part of a log that is on screen. It draws those rows alone, and fetches the lines that they lack.
 * Its events: "levels" when it meets a mozharness line, and "fault", with the error, when a request fails.
 */
export class LogPane extends EventTarget {
  /** @type {MatchList | null} The only lines to show. */
  #filter = null;

  /** @type {Map<string, HTMLElement>} Rows are kept while they are in view, and with them any selected text. */
  #drawn = new Map();

  #hasFault = false;
  #widest = 0;

  /** @type {(line: number) => RegExp | null} */
  highlight = () => null;

  isMozlog = false;
  selection = { first: 0, last: 0 };

  /** @type {Row} Where the keys act. */
  cursor = { line: 0 };

  /**
   * @param {HTMLElement} viewport
   * @param {Log} log
   */
  constructor(viewport, log) {
    super();
    const canvas = /** @type {HTMLElement} */ (viewport.firstElementChild);
    this.rows = /** @type {HTMLElement} */ (canvas.firstElementChild);
    this.log = log;
    this.scroller = new Scroller(viewport, canvas, this.rows, () => this.draw());

    /** @type {RowMap | MatchList} */
    this.map = new RowMap(log.steps, log.lines);
    this.#layOut();
  }

  get cursorRow() {
    const { line, step } = this.cursor;
    return this.map.indexOf(line) - (step && !step.folded && !this.#filter ? 1 : 0);
  }

  /** @param {MatchList | null} filter */
  filterBy(filter) {
    this.#filter = filter;
    this.#layOut();
    this.scroller.jumpTo(this.cursorRow);
    this.draw();
  }

  /**
   * @param {Step[]} steps
   * @param {boolean} folded
   */
  fold(steps, folded) {
    for (const step of steps) {
      step.folded = folded;
    }

    this.#layOut();
    this.draw();
  }

  /**
   * Brings lines into view, out of their folded steps.
   * @param {number} first
   * @param {number} last
   */
  reveal(first, last) {
    const hiding = this.log.steps.filter((step) => step.first <= last && step.last >= first);
    hiding.forEach((step) => (step.folded = false));
    this.#layOut();
    const row = this.map.indexOf(first);
    const { firstInView, rowsInView } = this.scroller;
    if (row <= firstInView || row >= firstInView + rowsInView - 2) {
      this.scroller.jumpTo(row);
    }
  }

  /** @param {number} lines How many the log has now. A reader who was at its end stays there. */
  grow(lines) {
    const isFollowing = this.scroller.isAtEnd;
    this.#filter?.reopen(this.log.lines + 1);
    this.log.lines = lines;
    this.#hasFault = false;
    this.#layOut();
    if (isFollowing) {
      this.scroller.keepInView(this.map.count - 1);
    }

    this.draw();
  }

  /** Draws every row afresh, and asks again for lines that could not be had. */
  redraw() {
    this.#hasFault = false;
    this.#drawn.clear();
    this.rows.replaceChildren();
    this.draw();
  }

  draw() {
    const [first, end] = this.scroller.place();
    const wanted = new Map();
    for (let index = first; index < end; index++) {
      wanted.set(...this.#rowFor(this.map.rowAt(index)));
    }

    [...this.#drawn].filter(([key]) => !wanted.has(key)).forEach(([, row]) => row.remove());
    let next = this.rows.firstElementChild;
    for (const row of wanted.values()) {
      if (row === next) {
        next = row.nextElementSibling;
      } else {
        this.rows.insertBefore(row, next);
      }
    }

    this.#drawn = wanted;
    this.#keepWidth();
    if (this.#filter && this.#filter.next !== null && end === this.map.count) {
      this.#drawAfter(() => this.#filter?.more().then(() => this.scroller.resize(this.map.count)));
    }
  }

  /** The view would jump sideways if the rows grew narrower under it. */
  #keepWidth() {
    this.#widest = this.scroller.viewport.scrollLeft > 0 ? Math.max(this.#widest, this.rows.offsetWidth) : 0;
    this.rows.style.minWidth = `max(100%, ${this.#widest}px)`;
  }

  #layOut() {
    this.scroller.viewport.style.setProperty("--digits", String(String(this.log.lines).length));
    this.map = this.#filter ?? new RowMap(this.log.steps, this.log.lines);
    this.scroller.resize(this.map.count);
  }

  /**
   * @param {Row} row
   * @returns {[string, HTMLElement]}
   */
  #rowFor({ line, step }) {
    const text = step ? undefined : this.#textOf(line);
    const key = step ? `step ${line} ${step.folded}` : `${line} ${text === undefined}`;
    const row = this.#drawn.get(key) ?? (step ? stepRow(step) : this.#lineRow(line, text));
    row.classList.toggle("log-selected", !step && line >= this.selection.first && line <= this.selection.last);
    row.classList.toggle("log-cursor", line === this.cursor.line && step === this.cursor.step);
    return [key, row];
  }

  /**
   * @param {number} line
   * @param {string | undefined} text
   */
  #lineRow(line, text) {
    if (text === undefined) {
      return lineRow(line, null, null);
    }

    if (hasLevel(text)) {
      this.dispatchEvent(new Event("levels"));
    }

    const reading = read(text, this.isMozlog);
    return lineRow(line, { ...reading, level: this.log.marks.get(line) ?? reading.level }, this.highlight(line));
  }

  /** @param {number} line */
  #textOf(line) {
    const { store } = this.log;
    const match = this.#filter?.on(line);
    const known = match && !match.cut ? match : store.peek(line);
    if (!known && !store.isBusy && !store.isLoading(line)) {
      this.#drawAfter(() => store.load(line));
    }

    return known?.text;
  }

  /** @param {() => Promise<void> | undefined} request Not made after a fault, which would repeat with each drawing. */
  #drawAfter(request) {
    if (!this.#hasFault) {
      request()?.then(
        () => this.draw(),
        (error) => {
          this.#hasFault = error.name !== "AbortError";
          this.dispatchEvent(new CustomEvent("fault", { detail: error }));
        },
      );
    }
  }
}

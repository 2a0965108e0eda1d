import { get } from "./log-api.js";
import { lastAtMost } from "./log-rows.js";

/** @import { Match, Pattern } from "./log-api.js" */

const MATCHES_IN_REQUEST = 1000;

/** The matching lines of one stretch of a log, which grows as they are needed. It can stand in for a RowMap. */
export class MatchList {
  /** @type {Match[]} */
  matches = [];

  /** @type {number | null} Where the stretch ends; null once that is the end of the log. */
  next = 1;

  #from = 1;
  #stop = new AbortController();

  /** @type {Promise<void> | null} */
  #loading = null;

  /**
   * @param {string} url The log in the API.
   * @param {Pattern} pattern
   */
  constructor(url, pattern) {
    this.url = url;
    this.pattern = pattern;
  }

  get count() {
    return this.matches.length;
  }

  get isComplete() {
    return this.#from === 1 && this.next === null;
  }

  /**
   * @param {number} index
   * @returns {import("./log-rows.js").Row}
   */
  rowAt(index) {
    return { line: this.matches[index].line };
  }

  /** @param {number} line */
  indexOf(line) {
    return Math.max(this.#lastAtMost(line), 0);
  }

  /**
   * @param {number} line
   * @returns {Match | undefined}
   */
  on(line) {
    const match = this.matches[this.#lastAtMost(line)];
    return match?.line === line ? match : undefined;
  }

  cancel() {
    this.#stop.abort();
  }

  /** @param {number} line The first of the lines that were added to the log. */
  reopen(line) {
    this.next ??= line;
  }

  more() {
    this.#loading ??= this.#extend().finally(() => {
      this.#loading = null;
    });
    return this.#loading;
  }

  /**
   * @param {number} line
   * @returns {Promise<Match | undefined>} The first match below the line.
   */
  async after(line) {
    await this.#reach(line + 1);
    while (this.next !== null && this.#lastAtMost(line) + 1 === this.count) {
      await this.more();
    }

    return this.matches[this.#lastAtMost(line) + 1];
  }

  /**
   * The server only searches forwards, so this starts ever further above the line.
   * @param {number} line
   * @returns {Promise<Match | undefined>} The last match above the line.
   */
  async before(line) {
    for (let distance = MATCHES_IN_REQUEST; ; distance *= 8) {
      await this.#reach(Math.max(1, line - distance));
      while (this.next !== null && this.next < line) {
        await this.more();
      }

      const match = this.matches[this.#lastAtMost(line - 1)];
      if (match || this.#from === 1) {
        return match;
      }
    }
  }

  /**
   * Starts a new stretch at a line that is outside this one. The first request is always from the top,
   * since it usually finds every match and so can count them.
   * @param {number} line
   */
  async #reach(line) {
    await (this.next === 1 ? this.more() : this.#loading);
    if (line < this.#from || (this.next !== null && line > this.next)) {
      this.matches = [];
      this.#from = line;
      this.next = line;
    }
  }

  /** @param {number} line */
  #lastAtMost(line) {
    return lastAtMost(this.matches, (match) => match.line, line);
  }

  async #extend() {
    if (this.next !== null) {
      const parameters = { ...this.pattern, from: this.next, limit: MATCHES_IN_REQUEST };
      const answer = await (await get(`${this.url}/find`, parameters, this.#stop.signal)).json();
      this.matches.push(...answer.matches);
      this.next = answer.meta.next;
    }
  }
}

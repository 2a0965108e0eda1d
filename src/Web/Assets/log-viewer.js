import { Finder } from "./log-finder.js";
import { element, paint, read } from "./log-lines.js";
import { LogPane } from "./log-pane.js";
import { MatchList } from "./log-matches.js";

/** @import { Log } from "./log-pane.js" */

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function part(id) {
  return /** @type {HTMLElement} */ (document.getElementById(`log-${id}`));
}

/** @param {string} text Empty to take the notice away. */
export function notify(text) {
  part("notice").hidden = text === "";
  part("notice-text").textContent = text;
}

/** Ties the pane to the controls around it, and to the address, which always names the selected lines. */
export class LogViewer {
  viewport = part("viewport");
  #level = /** @type {HTMLSelectElement} */ (part("level"));
  #raw = /** @type {HTMLInputElement | null} */ (document.querySelector("#log-raw"));

  /** @type {MatchList | null} */
  #filter = null;

  /** The end of the selection that stays while the other is moved. */
  #anchor = 1;

  /** @param {Log} log */
  constructor(log) {
    this.pane = new LogPane(this.viewport, log);
    this.pane.isMozlog = this.#raw?.checked === false;
    this.finder = new Finder(/** @type {HTMLFormElement} */ (part("find")), this);
    this.pane.addEventListener("levels", () => this.#level.closest("label")?.removeAttribute("hidden"));
    this.pane.addEventListener("fault", (event) => this.#report(/** @type {CustomEvent} */ (event).detail));
    this.viewport.addEventListener("click", (event) => this.#click(event));
    this.#level.addEventListener("change", () => this.#filterByLevel());
    this.#raw?.addEventListener("change", () => {
      this.pane.isMozlog = !this.#raw?.checked;
      this.pane.redraw();
    });
    part("fold")?.addEventListener("click", () => this.#foldAll());
    addEventListener("hashchange", () => this.followAddress());
  }

  /** @returns {boolean} Whether the address names lines. */
  followAddress() {
    const [, from, to = from] = /^#L(\d+)(?:-L?(\d+))?$/.exec(location.hash) ?? [];
    if (from) {
      this.goTo(Math.min(Number(from), Number(to)), Math.max(Number(from), Number(to)));
    }

    return Boolean(from);
  }

  /**
   * @param {number} first
   * @param {number} last
   */
  goTo(first, last) {
    const clamp = (/** @type {number} */ line) => Math.min(Math.max(line, 1), this.pane.log.lines);
    if (this.#filter && !this.#filter.on(first)) {
      this.#level.value = "";
      this.#filterByLevel();
    }

    this.pane.reveal(clamp(first), clamp(last));
    this.#anchor = clamp(last);
    this.#select(clamp(first), true);
  }

  /**
   * @param {number} rows
   * @param {boolean} extending
   */
  move(rows, extending) {
    const { pane } = this;
    if (pane.map.count === 0) {
      return;
    }

    const index = Math.min(Math.max(pane.cursorRow + rows, 0), pane.map.count - 1);
    const row = pane.map.rowAt(index);
    pane.scroller.keepInView(index);
    if (row.step) {
      pane.cursor = row;
      pane.draw();
    } else {
      this.#select(row.line, extending);
    }
  }

  /** @param {boolean} isDown */
  goToError(isDown) {
    const { cursor, log } = this.pane;
    const errors = [...log.marks].filter(([, level]) => level === "error").map(([line]) => line);
    errors.sort((one, other) => (isDown ? one - other : other - one));
    const line = errors.find((line) => (isDown ? line > cursor.line : line < cursor.line)) ?? errors[0];
    if (line) {
      this.goTo(line, line);
    }
  }

  /** @param {number} line */
  toggleStepAt(line) {
    const { pane } = this;
    const step = pane.log.steps.find((step) => step.first <= line && line <= step.last);
    if (step && !this.#filter) {
      pane.cursor = { line: step.first, step };
      pane.fold([step], !step.folded);
      pane.scroller.keepInView(pane.cursorRow);
      pane.draw();
    }
  }

  /**
   * @param {number} line
   * @param {boolean} extending
   */
  #select(line, extending) {
    this.#anchor = extending ? this.#anchor : line;
    const [first, last] = [Math.min(this.#anchor, line), Math.max(this.#anchor, line)];
    this.pane.cursor = { line };
    this.pane.selection = { first, last };
    this.pane.draw();
    history.replaceState(null, "", first === last ? `#L${first}` : `#L${first}-L${last}`);
    this.#describe(line).catch((error) => this.#report(error));
  }

  /** @param {MouseEvent} event */
  #click(event) {
    const target = /** @type {HTMLElement} */ (event.target);
    const { line, step } = /** @type {HTMLElement | null} */ (target.closest(".log-row"))?.dataset ?? {};
    const isPlain = !event.ctrlKey && !event.metaKey;
    if (step) {
      this.toggleStepAt(Number(step));
      this.viewport.focus();
    } else if (line && isPlain && (target.closest("a") || getSelection()?.isCollapsed)) {
      event.preventDefault();
      this.#select(Number(line), event.shiftKey);
      this.viewport.focus();
    }
  }

  /**
   * Shows the whole of a line below the log, wrapped. Screen readers follow the cursor by it.
   * @param {number} line
   */
  async #describe(line) {
    const { store } = this.pane.log;
    let known;
    while (!(known = store.peek(line)) && this.pane.cursor.line === line) {
      await store.load(line);
      this.pane.draw();
    }

    if (known && this.pane.cursor.line === line) {
      const { text, more } = read(known.text, this.pane.isMozlog);
      const heading = `Line ${line}${known.cut ? ", cut short; the download has all of it" : ""}`;
      const body = paint([text, more].filter(Boolean).join("\n"), null);
      part("line").replaceChildren(element("b", "", heading), element("pre", "", ...body));
    }
  }

  #foldAll() {
    const { steps } = this.pane.log;
    const top = this.pane.map.count > 0 ? this.pane.map.rowAt(this.pane.scroller.firstInView).line : 1;
    this.pane.fold(steps, !steps.some((step) => step.folded));
    this.pane.scroller.jumpTo(this.pane.map.indexOf(top));
    this.pane.draw();
  }

  #filterByLevel() {
    const pattern = { q: this.#level.value, regex: true, ignore_case: false };
    this.#filter?.cancel();
    const filter = pattern.q ? new MatchList(this.pane.log.store.url, pattern) : null;
    this.#filter = filter;
    notify(filter ? "Looking for lines of this level…" : "");
    this.pane.filterBy(filter);
    filter?.after(0).then(
      (match) => filter === this.#filter && notify(match ? "" : "No line has this level."),
      (error) => this.#report(error),
    );
  }

  /** @param {Error} error */
  #report(error) {
    if (error.name !== "AbortError") {
      notify(`Some lines could not be loaded. ${error.message}`);
      part("retry").hidden = false;
    }
  }
}

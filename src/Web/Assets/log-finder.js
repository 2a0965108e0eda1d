import { MatchList } from "./log-matches.js";

/** @import { LogViewer } from "./log-viewer.js" */

/** Find in log. The server does the looking, since the browser holds only what is on screen. */
export class Finder {
  /** @type {MatchList | null} */
  #list = null;

  /** @type {RegExp | null} */
  #text = null;

  /**
   * @param {HTMLFormElement} form
   * @param {LogViewer} viewer
   */
  constructor(form, viewer) {
    this.form = form;
    this.viewer = viewer;
    this.input = /** @type {HTMLInputElement} */ (form.elements.namedItem("q"));
    this.count = /** @type {HTMLElement} */ (form.querySelector("output"));
    viewer.pane.highlight = (line) => this.#highlightOn(line);
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.step(event.submitter?.dataset.direction !== "up");
    });
    form.addEventListener("input", () => this.#forget());
    this.input.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && event.shiftKey) {
        event.preventDefault();
        this.step(false);
      } else if (event.key === "Escape") {
        viewer.viewport.focus();
      }
    });
  }

  /** @param {boolean} isDown At either end of the log it goes on from the other. */
  async step(isDown) {
    if (this.input.value === "") {
      return;
    }

    const list = (this.#list ??= this.#begin());
    const { line } = this.viewer.pane.cursor;
    this.count.textContent = "Searching…";
    try {
      const match = isDown
        ? ((await list.after(line)) ?? (await list.after(0)))
        : ((await list.before(line)) ?? (await list.before(this.viewer.pane.log.lines + 1)));
      if (list === this.#list) {
        this.#show(list, match?.line);
      }
    } catch (error) {
      if (list === this.#list) {
        this.count.textContent = /** @type {Error} */ (error).message;
      }
    }
  }

  /** @param {number} line The first of the lines that were added to the log. */
  reopen(line) {
    this.#list?.reopen(line);
  }

  #begin() {
    const choices = new FormData(this.form);
    const pattern = { q: this.input.value, regex: choices.has("regex"), ignore_case: !choices.has("match_case") };
    this.#text = pattern.regex ? null : literal(pattern.q, pattern.ignore_case);
    return new MatchList(this.viewer.pane.log.store.url, pattern);
  }

  #forget() {
    if (this.#list) {
      this.#list.cancel();
      this.#list = null;
      this.#text = null;
      this.count.textContent = "";
      this.viewer.pane.redraw();
    }
  }

  /**
   * @param {MatchList} list
   * @param {number | undefined} line
   */
  #show(list, line) {
    if (line === undefined) {
      this.count.textContent = "No match";
      return;
    }

    this.count.textContent = list.isComplete ? `${list.indexOf(line) + 1} of ${list.count}` : "Over 1,000";
    this.viewer.goTo(line, line);
    this.viewer.pane.redraw();
  }

  /**
   * A pattern is .NET's, which a browser may read otherwise. So what the server found is what is highlighted.
   * @param {number} line
   */
  #highlightOn(line) {
    const match = this.#list?.on(line);
    return this.#text ?? (match ? literal(match.text.slice(match.start, match.start + match.length), false) : null);
  }
}

/**
 * @param {string} text
 * @param {boolean} ignoresCase
 */
function literal(text, ignoresCase) {
  return new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), ignoresCase ? "gi" : "g");
}

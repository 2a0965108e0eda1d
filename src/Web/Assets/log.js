import { LineStore } from "./log-api.js";
import { LogViewer, notify, part } from "./log-viewer.js";

const { url = "", steps = "[]", cause = "" } = part("viewport").dataset;
const store = new LineStore(url);

/** @returns {Map<number, string>} The level of each line in the list beside the log. */
function readMarks() {
  const links = /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("[data-mark]"));
  return new Map([...links].map(({ dataset }) => [Number(dataset.mark), dataset.level ?? "error"]));
}

/** @param {LogViewer} viewer */
function listenToKeys(viewer) {
  /** @type {Record<string, () => unknown>} */
  const anywhere = {
    "/": () => viewer.finder.input.select(),
    n: () => viewer.finder.step(true),
    N: () => viewer.finder.step(false),
    e: () => viewer.goToError(true),
    E: () => viewer.goToError(false),
  };
  document.addEventListener("keydown", (event) => {
    const isTyping = /** @type {HTMLElement} */ (event.target).matches("input:not([type=checkbox]), select, textarea");
    const action = (event.target === viewer.viewport && actionInLog(viewer, event)) || anywhere[event.key];
    if (action && !isTyping && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      action();
    }
  });
}

/**
 * @param {LogViewer} viewer
 * @param {KeyboardEvent} event
 */
function actionInLog(viewer, { key, shiftKey }) {
  const page = viewer.pane.scroller.rowsInView - 1;
  const rows = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity }[key];
  if (rows) {
    return () => viewer.move(rows, shiftKey);
  }

  return key === "Enter" ? () => viewer.toggleStepAt(viewer.pane.cursor.line) : undefined;
}

/** @param {import("./log-api.js").Meta} meta */
function start({ total, warning }) {
  notify(total === 0 ? "This log is empty." : (warning ?? ""));
  part("length").textContent = `${total.toLocaleString("en")} ${total === 1 ? "line" : "lines"}`;
  if (total === 0) {
    return;
  }

  // A report on one long line is read in the panel, which wraps it.
  part("viewport").classList.toggle("log-short", total <= 3 && steps === "[]");
  const viewer = new LogViewer({ store, lines: total, steps: JSON.parse(steps), marks: readMarks() });
  part("retry").onclick = () => {
    notify("");
    part("retry").hidden = true;
    viewer.pane.redraw();
  };

  // Following a link to the line that is already in the address changes nothing by itself.
  part("marks")?.addEventListener("click", () => setTimeout(() => viewer.followAddress()));
  listenToKeys(viewer);
  if (!viewer.followAddress() && cause) {
    viewer.goTo(Number(cause), Number(cause));
  }

  viewer.pane.draw();
  viewer.viewport.focus({ preventScroll: true });
}

part("retry").onclick = () => location.reload();
store.open().then(start, (error) => {
  notify(error.message);
  part("retry").hidden = false;
});

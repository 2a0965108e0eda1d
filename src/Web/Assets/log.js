import { LineStore } from "./log-api.js";
import { follow, readMarks, showLength } from "./log-follow.js";
import { LogViewer, notify, part } from "./log-viewer.js";

const { url = "", steps = "[]", cause = "" } = part("viewport").dataset;
const store = new LineStore(url);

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
function start({ total, warning, live }) {
  notify(total === 0 ? "This log is empty." : (warning ?? ""));
  showLength(total);
  if (total === 0) {
    return;
  }

  // A report on one long line is read in the panel, which wraps it.
  const isShort = !live && total <= 3 && steps === "[]";
  part("viewport").classList.toggle("log-short", isShort);
  const viewer = new LogViewer({ store, lines: total, steps: JSON.parse(steps), marks: readMarks() });
  part("retry").onclick = () => {
    notify("");
    part("retry").hidden = true;
    viewer.pane.redraw();
  };

  // Following a link to the line that is already in the address changes nothing by itself.
  part("layout").addEventListener("click", (event) => {
    if (/** @type {HTMLElement} */ (event.target).closest("#log-marks")) {
      setTimeout(() => viewer.followAddress());
    }
  });
  listenToKeys(viewer);
  const isPlaced = viewer.followAddress();
  if (!isPlaced && live) {
    viewer.pane.scroller.keepInView(viewer.pane.map.count - 1);
  } else if (!isPlaced && (cause || isShort)) {
    const line = Number(cause || total);
    viewer.goTo(line, line);
  }

  viewer.pane.draw();
  viewer.viewport.focus({ preventScroll: true });
  follow(viewer);
}

part("retry").onclick = () => location.reload();
store.open().then(start, (error) => {
  notify(error.message);
  part("retry").hidden = false;
});
